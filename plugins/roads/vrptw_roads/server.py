"""The user's own OSRM server."""

import json
import math
import os
import re
from base64 import b64encode
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from ssl import SSLCertVerificationError
from time import monotonic, sleep
from urllib.parse import quote, unquote, urlsplit

import numpy as np

from vrptw_roads.preparing import SUFFIXES
from vrptw_roads.questions import Answer, Numbers, Osrm, TooBigError
from vrptw_toolkit.plugin import InputError, RoadLegs

_PAUSES = 0.25, 0.5, 1.0  # seconds, before each further try
_LONGEST_PAUSE = 10  # seconds, whatever the server asks for
_PASSING = {408, 429, 500, 502, 503, 504}
_TOO_LONG = {413, 414, 431}  # A proxy in front of OSRM may have a limit of its own.
_MOST_BYTES = 2**26
_TIMEOUT = "VRPTW_ROADS_TIMEOUT"
# osrm-routed ignores this part of the path, but a proxy may choose a server by it.
# They are also the words for how a step of a route is travelled.
_PROFILES = {"car": "driving", "bicycle": "cycling", "foot": "walking"}


class _PassingError(Exception):
    def __init__(self, cause: str, pause: float = 0) -> None:
        super().__init__(cause)
        self.pause = pause


class Server(Osrm):
    """An OSRM server of your own, at an http:// or https:// address."""

    side = 100  # osrm-routed's usual limit

    @staticmethod
    def recognises(source: str) -> bool:
        return source.lower().startswith(("http://", "https://"))

    def __init__(self, source: str, profile: str) -> None:
        try:
            url = urlsplit(source)
            kind = HTTPSConnection if url.scheme == "https" else HTTPConnection
            # Unlike urllib, it knows no redirects or proxies, so positions go nowhere else.
            self._connection = kind(url.hostname or "", url.port or kind.default_port)
            if not (url.hostname or "").encode("idna"):
                raise ValueError("it names no host")
        except (ValueError, HTTPException) as error:
            raise InputError(f"the address for --roads is not valid: {error}") from None
        # People paste the address of a service as often as the server's.
        path = re.sub(r"/(table|route)/v1(/.*)?$", "", url.path).rstrip("/")
        address = f"{url.scheme}://{url.netloc.rpartition('@')[2]}{path}"  # without any secret
        if path.lower().endswith(SUFFIXES):
            raise InputError(f"{address} is an extract: download it, and give --roads the file")
        self.name = f"the OSRM server at {address}"
        self._connection.timeout = self._timeout = _timeout()
        self._path, self._query = quote(path, "/%"), quote(url.query, "&=%+")
        self._profile, self._headers = _PROFILES[profile], {"User-Agent": "vrptw-toolkit"}
        if url.username:
            secret = unquote(f"{url.username}:{url.password or ''}").encode()
            self._headers["Authorization"] = f"Basic {b64encode(secret).decode()}"

    def legs(self, positions: Numbers, show: Callable[[float], None]) -> RoadLegs:
        legs = super().legs(positions, show)
        farthest = np.nan_to_num(legs.metres[0], posinf=0).argmax()
        modes = self._modes(positions[[0, farthest]]) if farthest else set()
        served = [name for name, mode in _PROFILES.items() if mode in modes]
        if served and self._profile not in modes:
            raise self._error(
                f"its routes are for {_PROFILES[served[0]]}, not {self._profile}. "
                f"Give --profile {served[0]}, or a server that was prepared for {self._profile}"
            )
        return legs

    def table(self, positions: Numbers, sources: list[int], destinations: list[int]) -> Answer:
        rows, columns = (";".join(map(str, places)) for places in (sources, destinations))
        options = f"annotations=duration,distance&sources={rows}&destinations={columns}"
        return self._ask("table", positions, options)

    def route(self, positions: Numbers) -> Answer:
        options = "steps=true&geometries=geojson&overview=false&continue_straight=false"
        return self._ask("route", positions, options)

    def _modes(self, ends: Numbers) -> set[str]:
        """Only a route tells which profile a server has. One that gives none may still serve."""
        with suppress(InputError, LookupError, TypeError):
            return {step["mode"] for step in self.route(ends)["routes"][0]["legs"][0]["steps"]}
        return set()

    def _ask(self, service: str, positions: Numbers, options: str) -> Answer:
        places = ";".join(f"{east:.6f},{north:.6f}" for east, north in positions)
        query = "&".join(filter(None, [options, "generate_hints=false", self._query]))
        target = f"{self._path}/{service}/v1/{self._profile}/{places}?{query}"
        pauses, deadline = list(_PAUSES), monotonic() + 2 * self._timeout
        while True:
            try:
                return self._get(target)
            except _PassingError as error:
                if not pauses or monotonic() >= deadline:
                    tries = len(_PAUSES) - len(pauses) + 1
                    raise self._error(f"{error} (tried {tries} times)") from None
                sleep(max(pauses.pop(0), error.pause))

    def _get(self, target: str) -> Answer:
        try:
            self._connection.request("GET", target, headers=self._headers)
            with self._connection.getresponse() as response:
                body = response.read(_MOST_BYTES)
        except SSLCertVerificationError as error:
            raise self._error(f"its certificate is not trusted: {error.verify_message}") from None
        except TimeoutError:
            cause = f"no answer within {self._timeout:g} s, which ${_TIMEOUT} sets"
            raise _PassingError(cause) from None
        except (OSError, HTTPException) as error:
            cause = getattr(error, "strerror", None) or "the connection broke"
            raise _PassingError(f"{cause}. Is it running, at that address?") from None
        finally:
            self._connection.close()
        return self._answer(response.status, body, response.getheader("Retry-After", ""))

    def _answer(self, status: int, body: bytes, retry_after: str) -> Answer:
        try:
            answer = json.loads(body)
            code = answer["code"]
        except (ValueError, LookupError, TypeError, RecursionError):
            answer, code = {}, None
        if code == "Ok":
            return answer
        said = f"it answered HTTP {status}"
        if code:
            said = f"it answered {code!r:.40}: {answer.get('message', '')!r:.200}"
        if code == "TooBig" or status in _TOO_LONG:
            raise TooBigError(f"cannot use {self.name}: even for one leg, {said}")
        if status in _PASSING:
            pause = min(float(retry_after), _LONGEST_PAUSE) if retry_after.isdecimal() else 0
            raise _PassingError(said, pause)
        if status == HTTPStatus.OK and not code:  # It may have been cut short.
            raise _PassingError("its answer is not OSRM's JSON")
        if HTTPStatus.MULTIPLE_CHOICES <= status < HTTPStatus.BAD_REQUEST:
            said += ", a redirect, which is not followed: give --roads the final address"
        raise self._error(said)

    def _error(self, cause: str) -> InputError:
        return InputError(f"cannot use {self.name}: {cause}")


def _timeout() -> float:
    text = os.environ.get(_TIMEOUT) or "30"
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds <= 86_400:
        raise InputError(f"${_TIMEOUT} must be seconds, above 0 and up to a day, not '{text}'")
    return seconds
