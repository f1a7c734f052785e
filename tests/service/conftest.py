from tests.service.rigs import isolated  # noqa: F401
