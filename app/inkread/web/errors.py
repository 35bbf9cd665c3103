"""Every failure as {"error": {"code", "message"}}, or as a page for someone who followed a link."""

import errno

from apiflask import APIFlask, HTTPError
from flask import Response, current_app, make_response, render_template, request
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge
from werkzeug.http import HTTP_STATUS_CODES

from inkread.errors import InkreadError, InvalidRequest, StorageUnavailable, TooLarge
from inkread.web.field_errors import in_plain_words

_UNWRITABLE = {errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EACCES, errno.EPERM, errno.EFBIG, errno.ENOTDIR}


def install(app: APIFlask) -> None:
    app.config["VALIDATION_ERROR_STATUS_CODE"] = InvalidRequest.status
    app.register_error_handler(InkreadError, _ours)
    app.register_error_handler(HTTPError, _apiflask)
    app.register_error_handler(HTTPException, _http)
    app.register_error_handler(ValidationError, _validation)
    app.register_error_handler(OSError, _disk)


def wants_page() -> bool:
    return request.method == "GET" and "text/html" in request.headers.get("Accept", "")


def error_response(status: int, code: str, message: str) -> Response:
    if wants_page():
        page = render_template("error.html", status=status, title=HTTP_STATUS_CODES[status], message=message)
        return make_response(page, status)
    return make_response({"error": {"code": code, "message": message}}, status)


def request_too_large() -> TooLarge:
    return TooLarge("The request is too large: the limit is 50 MB a file, 67 MB in all and 1,000 fields.")


def _ours(error: InkreadError) -> Response:
    if error.status >= 500:
        current_app.logger.error("%s", error)
    return error_response(error.status, error.code, str(error))


def _http(error: HTTPException) -> Response:
    if isinstance(error, RequestEntityTooLarge):
        return _ours(request_too_large())
    status = error.code or 500
    message = "Something went wrong on the server; its log has the details." if status == 500 else error.description
    response = error_response(status, _code_of(status), message or error.name)
    response.headers.extend(header for header in error.get_headers() if header[0] != "Content-Type")
    return response


def _apiflask(error: HTTPError) -> Response:
    if isinstance(error.__cause__, ValidationError):
        return _validation(error.__cause__)
    return error_response(error.status_code, _code_of(error.status_code), error.message or "")


def _validation(error: ValidationError) -> Response:
    return _ours(InvalidRequest(in_plain_words(error)))


def _code_of(status: int) -> str:
    return InvalidRequest.code if status == 400 else HTTP_STATUS_CODES[status].lower().replace(" ", "_")


def _disk(error: OSError) -> Response:
    if error.errno not in _UNWRITABLE:
        raise error
    return _ours(StorageUnavailable(f"Nothing was saved, because the data folder cannot be written: {error.strerror}."))
