-- The last few forecasts, which runs take their sales from. Each snapshot keeps a copy of the rows that it used.

CREATE TABLE fuelroute.forecasts (
    forecast_id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    start       date NOT NULL,
    days        integer NOT NULL,
    made_at     timestamptz NOT NULL DEFAULT now(),
    basis       text  -- a digest of the settings and the tanks. Null once the history has changed
);
COMMENT ON TABLE fuelroute.forecasts IS 'The last few forecasts. Each uses nothing from its start on.';

CREATE TABLE fuelroute.forecast_tanks (
    forecast_id   bigint REFERENCES fuelroute.forecasts ON DELETE CASCADE,
    station_id    text,
    product       text,
    source        text NOT NULL,
    last_date     date NOT NULL,
    daily_sales   double precision NOT NULL,
    error_share   double precision NOT NULL,
    sure_share    double precision NOT NULL,
    safety_litres double precision NOT NULL,
    hourly        double precision[] NOT NULL,
    -- By day, with NaN where unknown. `sold` has the past days before the start, and the others go on from those.
    litres        double precision[] NOT NULL,
    low           double precision[] NOT NULL,
    high          double precision[] NOT NULL,
    sold          double precision[] NOT NULL,
    PRIMARY KEY (forecast_id, station_id, product)
);
COMMENT ON TABLE fuelroute.forecast_tanks IS 'Each tank of a forecast. See current_forecast and current_forecast_tanks.';

CREATE VIEW fuelroute.current_forecast AS
SELECT start + ahead AS date, station_id, nullif(product, '') AS product,
       litres[day] AS litres, low[day] AS low, high[day] AS high, made_at
FROM fuelroute.forecasts JOIN fuelroute.forecast_tanks USING (forecast_id),
     generate_series(0, days - 1) AS ahead, LATERAL (SELECT cardinality(sold) + ahead + 1) AS position_of (day)
WHERE forecast_id = (SELECT max(forecast_id) FROM fuelroute.forecasts);

COMMENT ON VIEW fuelroute.current_forecast IS 'The learnt sales of each tank and coming date. Stated sales outrank them in a plan.';
COMMENT ON COLUMN fuelroute.current_forecast.date IS 'The local date.';
COMMENT ON COLUMN fuelroute.current_forecast.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_forecast.litres IS 'The sales that are expected.';
COMMENT ON COLUMN fuelroute.current_forecast.low IS 'One day in ten sells less.';
COMMENT ON COLUMN fuelroute.current_forecast.high IS 'One day in ten sells more.';
COMMENT ON COLUMN fuelroute.current_forecast.made_at IS 'When the forecast was made.';

CREATE VIEW fuelroute.daily_forecast_errors AS
SELECT start - (cardinality(sold) - day + 1) AS date, station_id, nullif(product, '') AS product,
       litres[day] AS litres, low[day] AS low, high[day] AS high, sold[day] AS sold_litres,
       litres[day] - sold[day] AS error_litres, sold[day] BETWEEN low[day] AND high[day] AS in_band
FROM fuelroute.forecasts JOIN fuelroute.forecast_tanks USING (forecast_id), generate_subscripts(sold, 1) AS day
WHERE forecast_id = (SELECT max(forecast_id) FROM fuelroute.forecasts) AND litres[day] + sold[day] <> 'NaN';

COMMENT ON VIEW fuelroute.daily_forecast_errors IS 'Each tank''s last eight weeks: what the days before each date forecast for it, and what it sold.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.date IS 'The local date.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.litres IS 'The forecast, from the history up to the day before.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.low IS 'The lower end of its band.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.high IS 'The upper end of its band.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.sold_litres IS 'What was sold, with an estimate for any hours in which the tank was dry.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.error_litres IS 'The forecast less the sales.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.in_band IS 'Whether the sales fell between low and high, as eight in ten should.';

CREATE VIEW fuelroute.current_forecast_tanks AS
SELECT station_id, nullif(product, '') AS product, source, last_date, daily_sales, error_share, sure_share, safety_litres, hourly
FROM fuelroute.forecast_tanks WHERE forecast_id = (SELECT max(forecast_id) FROM fuelroute.forecasts);

COMMENT ON VIEW fuelroute.current_forecast_tanks IS 'What is learnt of each tank. Stated figures outrank these in a plan.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.source IS 'What it is learnt from: tills, readings or sales.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.last_date IS 'The last date on which the history shows a sale.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.daily_sales IS 'The litres of a mean day.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.error_share IS 'The mean error of a forecast for tomorrow, as a share of the sales.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.sure_share IS 'The share of the forecast that is sure to be sold.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.safety_litres IS 'The stock that covers its errors. A plan keeps at most a third of the usable litres.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.hourly IS 'The shares of a day''s sales in the hours 0 to 23.';

-- The history and the forecasts follow a station or a product that is renamed. A row stays as it is if one
-- with the new name has its key.
CREATE FUNCTION fuelroute.rename_in_history() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    target record;
BEGIN
    FOR target IN
        SELECT * FROM (VALUES ('sales_history', 'other.date = moved.date AND other.hour IS NOT DISTINCT FROM moved.hour'),
                              ('forecast_tanks', 'other.forecast_id = moved.forecast_id')) AS targets (name, same_time)
    LOOP
        EXECUTE format(CASE NEW.kind WHEN 'station' THEN $update$
            UPDATE fuelroute.%1$I moved SET station_id = $2 WHERE station_id = $1 AND NOT EXISTS (
                SELECT FROM fuelroute.%1$I other WHERE (other.station_id, other.product) = ($2, moved.product) AND %2$s)
        $update$ ELSE $update$
            UPDATE fuelroute.%1$I moved SET product = $2
            WHERE station_id = $3 AND fuelroute.folded(product) = fuelroute.folded($1) AND NOT EXISTS (
                SELECT FROM fuelroute.%1$I other
                WHERE other.station_id = $3 AND %2$s AND (other.product = $2 OR (
                    other.product < moved.product AND fuelroute.folded(other.product) = fuelroute.folded($1))))
        $update$ END, target.name, target.same_time)
        USING NEW.old_id, NEW.present_id, NEW.station_id;
    END LOOP;
    RETURN NULL;
END $$;
REVOKE ALL ON FUNCTION fuelroute.rename_in_history FROM PUBLIC;
CREATE TRIGGER rename_in_history AFTER INSERT ON fuelroute.renames
    FOR EACH ROW WHEN (NEW.kind IN ('station', 'product')) EXECUTE FUNCTION fuelroute.rename_in_history();
