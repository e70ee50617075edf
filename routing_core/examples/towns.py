"""Polish towns with their approximate centres, for generated networks."""

from typing import NamedTuple


class Town(NamedTuple):
    name: str
    lat: float
    lon: float


def _towns(text: str) -> tuple[Town, ...]:
    entries = (
        entry.strip().rsplit(" ", 2) for line in text.strip().splitlines() for entry in line.split(",")
    )
    return tuple(Town(name, float(lat), float(lon)) for name, lat, lon in entries)


# Places of refineries and fuel depots, a region to a line. The two of a pair can share their stations.
DEPOT_REGIONS = tuple(
    map(
        _towns,
        (
            "Płock 52.55 19.70, Koluszki 51.74 19.82",
            "Wrocław 51.11 17.03",
            "Swarzędz 52.41 17.08",
            "Trzebinia 50.16 19.47, Boronów 50.67 18.91",
            "Gdańsk 54.35 18.65",
            "Lublin 51.25 22.57",
            "Mościska 52.29 20.87, Emilianów 52.46 21.27",
            "Szczecin 53.43 14.55",
            "Nowa Wieś Wielka 52.97 18.09",
            "Jasło 49.75 21.47, Widełka 50.20 21.87",
            "Gutkowo 53.81 20.40",
            "Sokółka 53.41 23.50",
            "Ostrów Wielkopolski 51.65 17.81",
            "Nowa Sól 51.80 15.71",
            "Skarżysko-Kamienna 51.11 20.86",
            "Ugoszcz 54.12 17.53",
        ),
    )
)

TOWNS = _towns("""
Warszawa 52.23 21.01, Płock 52.55 19.70, Radom 51.40 21.15, Siedlce 52.17 22.29, Ostrołęka 53.08 21.57
Ciechanów 52.88 20.62, Mława 53.11 20.38, Płońsk 52.62 20.38, Sierpc 52.86 19.67, Gostynin 52.43 19.46
Sochaczew 52.23 20.24, Żyrardów 52.05 20.45, Grójec 51.87 20.87, Garwolin 51.90 21.61, Pułtusk 52.70 21.08
Wyszków 52.59 21.46, Mińsk Mazowiecki 52.18 21.57, Węgrów 52.40 22.02, Ostrów Mazowiecka 52.80 21.89
Przasnysz 53.02 20.88, Kozienice 51.58 21.55, Legionowo 52.40 20.93, Piaseczno 52.08 21.02
Łódź 51.76 19.46, Piotrków Trybunalski 51.41 19.70, Pabianice 51.66 19.35, Bełchatów 51.37 19.36
Tomaszów Mazowiecki 51.53 20.01, Zgierz 51.86 19.41, Skierniewice 51.96 20.15, Radomsko 51.07 19.45
Kutno 52.23 19.36, Sieradz 51.60 18.73, Łowicz 52.11 19.95, Wieluń 51.22 18.57, Opoczno 51.38 20.28
Łęczyca 52.06 19.20, Rawa Mazowiecka 51.76 20.25, Zduńska Wola 51.60 18.94, Brzeziny 51.80 19.75
Poznań 52.41 16.93, Kalisz 51.76 18.09, Konin 52.22 18.25, Piła 53.15 16.74, Gniezno 52.53 17.60
Leszno 51.84 16.57, Ostrów Wielkopolski 51.65 17.81, Września 52.33 17.57, Śrem 52.09 17.02, Koło 52.20 18.64
Jarocin 51.97 17.50, Krotoszyn 51.70 17.44, Turek 52.02 18.50, Wągrowiec 52.81 17.20, Kościan 52.09 16.65
Szamotuły 52.61 16.58, Nowy Tomyśl 52.32 16.13, Rawicz 51.61 16.86, Kępno 51.28 17.99, Wolsztyn 52.12 16.12
Bydgoszcz 53.12 18.01, Toruń 53.01 18.60, Włocławek 52.65 19.07, Grudziądz 53.48 18.75, Lipno 52.84 19.18
Inowrocław 52.80 18.26, Brodnica 53.26 19.40, Świecie 53.41 18.45, Żnin 52.85 17.72, Rypin 53.07 19.41
Nakło nad Notecią 53.14 17.60, Tuchola 53.59 17.86, Mogilno 52.66 17.96, Chełmno 53.35 18.43
Gdańsk 54.35 18.60, Rumia 54.57 18.39, Słupsk 54.46 17.03, Tczew 54.09 18.78, Wejherowo 54.61 18.24
Starogard Gdański 53.97 18.53, Chojnice 53.70 17.56, Malbork 54.04 19.03, Kwidzyn 53.73 18.93
Lębork 54.54 17.75, Kościerzyna 54.12 17.98, Bytów 54.17 17.49, Kartuzy 54.33 18.20, Miastko 54.00 16.98
Szczecin 53.43 14.55, Koszalin 54.19 16.18, Stargard 53.34 15.05, Szczecinek 53.71 16.70, Wałcz 53.27 16.47
Goleniów 53.56 14.83, Gryfice 53.92 15.20, Pyrzyce 53.15 14.89, Myślibórz 52.92 14.87, Nowogard 53.67 15.12
Białogard 54.01 15.99, Choszczno 53.17 15.42, Łobez 53.64 15.62, Drawsko Pomorskie 53.53 15.81
Zielona Góra 51.94 15.51, Gorzów Wielkopolski 52.73 15.24, Nowa Sól 51.80 15.71, Żary 51.64 15.14
Świebodzin 52.25 15.53, Międzyrzecz 52.44 15.58, Żagań 51.62 15.32, Krosno Odrzańskie 52.05 15.10
Wrocław 51.11 17.03, Wałbrzych 50.77 16.28, Legnica 51.21 16.16, Jelenia Góra 50.90 15.73, Lubin 51.40 16.20
Głogów 51.66 16.08, Świdnica 50.84 16.49, Bolesławiec 51.26 15.57, Oleśnica 51.21 17.38, Oława 50.95 17.29
Dzierżoniów 50.73 16.65, Kłodzko 50.44 16.66, Trzebnica 51.31 17.06, Strzelin 50.78 17.06, Milicz 51.53 17.27
Opole 50.67 17.93, Kędzierzyn-Koźle 50.35 18.23, Nysa 50.47 17.33, Brzeg 50.86 17.47, Kluczbork 50.97 18.22
Katowice 50.26 19.02, Częstochowa 50.81 19.12, Gliwice 50.29 18.67, Bielsko-Biała 49.82 19.04
Rybnik 50.10 18.54, Tychy 50.12 18.99, Zawiercie 50.49 19.42, Racibórz 50.09 18.22, Żywiec 49.69 19.19
Tarnowskie Góry 50.44 18.86, Lubliniec 50.67 18.68, Dąbrowa Górnicza 50.32 19.19, Pszczyna 49.98 18.95
Kraków 50.06 19.94, Tarnów 50.01 20.99, Nowy Sącz 49.62 20.70, Oświęcim 50.04 19.22, Olkusz 50.28 19.56
Nowy Targ 49.48 20.03, Bochnia 49.97 20.43, Gorlice 49.66 21.16, Wadowice 49.88 19.49, Miechów 50.36 20.03
Kielce 50.87 20.63, Ostrowiec Świętokrzyski 50.93 21.39, Starachowice 51.04 21.07, Sandomierz 50.68 21.75
Końskie 51.19 20.41, Busko-Zdrój 50.47 20.72, Jędrzejów 50.64 20.30, Staszów 50.56 21.17
Rzeszów 50.04 22.00, Przemyśl 49.78 22.77, Stalowa Wola 50.58 22.05, Mielec 50.29 21.42, Krosno 49.69 21.77
Dębica 50.05 21.41, Jarosław 50.02 22.68, Sanok 49.56 22.21, Jasło 49.75 21.47, Leżajsk 50.26 22.42
Lublin 51.25 22.57, Zamość 50.72 23.25, Chełm 51.14 23.47, Biała Podlaska 52.03 23.12, Puławy 51.42 21.97
Kraśnik 50.92 22.22, Łuków 51.93 22.38, Biłgoraj 50.54 22.72, Lubartów 51.46 22.61, Krasnystaw 50.98 23.17
Radzyń Podlaski 51.78 22.62, Parczew 51.64 22.90, Łęczna 51.30 22.88, Ryki 51.63 21.93
Białystok 53.13 23.16, Suwałki 54.10 22.93, Łomża 53.18 22.06, Augustów 53.84 22.98, Zambrów 52.99 22.24
Bielsk Podlaski 52.77 23.19, Grajewo 53.65 22.45, Hajnówka 52.74 23.58, Sokółka 53.41 23.50, Mońki 53.41 22.80
Olsztyn 53.78 20.49, Elbląg 54.16 19.40, Ełk 53.83 22.36, Ostróda 53.70 19.97, Iława 53.60 19.57
Giżycko 54.04 21.76, Kętrzyn 54.08 21.38, Szczytno 53.56 20.99, Bartoszyce 54.25 20.81, Mrągowo 53.86 21.30
Działdowo 53.24 20.18, Nidzica 53.36 20.43, Lidzbark Warmiński 54.13 20.58, Pisz 53.63 21.81
""")
