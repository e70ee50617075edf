"""HTTP to an engine, with timeouts and retries, and failures that say what to do."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import httpx
from tenacity import Retrying, retry_if_exception_type, stop_after_attempt, wait_exponential

from routing_core.intake import quoted
from routing_core.roads.engine import EngineError

ATTEMPTS, FIRST_PAUSE_SECONDS = 4, 0.5
TIMEOUT = httpx.Timeout(300, connect=5)  # a truck's table of a whole country can take minutes
_THIS_MACHINE = "localhost", "127.0.0.1", "::1"  # which a company's proxy could not reach


class Client:
    """The URL may hold a password or a key, so messages show only its host and path."""

    def __init__(self, kind: str, url: str) -> None:
        self._kind, self._url = kind, httpx.URL(url)
        self._name = f"{kind} at {self._url.copy_with(userinfo=b'', query=None, fragment=None)}"
        direct = httpx.HTTPTransport() if self._url.host in _THIS_MACHINE else None
        self._http = httpx.Client(timeout=TIMEOUT, transport=direct, headers={"User-Agent": "fuelroute"})

    def close(self) -> None:
        self._http.close()

    @contextmanager
    def asking(self, path: str, query: Mapping[str, str] | None = None, body: object = None) -> Iterator[Any]:
        """Yield the JSON of an answer or a refusal. What the block cannot read becomes an EngineError."""
        url = self._url.copy_with(path=f"{self._url.path.rstrip('/')}/{path}").copy_merge_params(query or {})
        retrying = Retrying(
            retry=retry_if_exception_type((httpx.TransportError, httpx.HTTPStatusError)),
            stop=stop_after_attempt(ATTEMPTS),
            wait=wait_exponential(FIRST_PAUSE_SECONDS),
            reraise=True,
        )
        try:
            response = retrying(self._send, url, body)
        except httpx.HTTPStatusError as error:
            raise EngineError(f"{self._name} fails with {_gist(error.response)}. See its log.") from None
        except httpx.HTTPError as error:
            cause = (
                "it takes too long" if isinstance(error, httpx.TimeoutException) else str(error).rstrip(".")
            )
            cure = "Check the address, and that the engine is running."
            raise EngineError(f"{self._name} does not answer ({cause}). {cure}") from None
        try:
            yield response.json()
        except (ValueError, LookupError, TypeError, AttributeError):
            cure = f"Check that it is {self._kind}, and give its address without the name of a service."
            if response.status_code in (401, 403):
                cure = "Put its password or key in the address."
            raise EngineError(f"{self._name} answers with {_gist(response)}. {cure}") from None

    def _send(self, url: httpx.URL, body: object) -> httpx.Response:
        response = self._http.get(url) if body is None else self._http.post(url, json=body)
        if response.is_server_error or response.status_code == httpx.codes.TOO_MANY_REQUESTS:
            response.raise_for_status()
        return response


def _gist(response: httpx.Response) -> str:
    try:
        answer = response.json()
        words = f", {quoted(answer.get('error') or answer['message'])}"
    except (ValueError, LookupError, AttributeError):
        words = " and something that is no route" * response.is_success
    return f"status {response.status_code}{words}"
