"""Why a request is refused, beside bad input."""


class RefusedError(Exception):
    status = 500


class MissingError(RefusedError):
    status = 404


class NotReadyError(RefusedError):
    status = 409


class StaleError(RefusedError):
    status = 412


class QueueFullError(RefusedError):
    status = 429
