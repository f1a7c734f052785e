import pytest


@pytest.fixture(autouse=True, scope="session")
def _own_cache(tmp_path_factory):
    """Tests never read or fill the user's cache, nor reach the user's Redis."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MGSIR_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.delenv("REDIS_URL", raising=False)
        patch.delenv("MGSIR_QUEUE", raising=False)
        yield
