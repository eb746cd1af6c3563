import pytest
from editor_page import Editor, Page, chromium, chromium_path
from scenes import EXAMPLE


@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("playwright", reason="Playwright is not installed")
    if not chromium_path():
        pytest.skip("there is no chromium on the PATH; install it, or set ACHCI_CHROMIUM")
    with chromium() as browser:
        yield browser


@pytest.fixture
def edit(tmp_path):
    """Starts `achci edit` in the test's folder, by default on the example's bare map."""
    pytest.importorskip("tornado", reason="Tornado is not installed")
    editors = []

    def edit(*arguments, site=(EXAMPLE / "warehouse.yaml",)):
        editors.append(Editor(*site, *arguments, "--robot-radius", 0.22, folder=tmp_path))
        return editors[-1]

    yield edit
    for editor in editors:
        editor.end()


@pytest.fixture
def visit(browser):
    pages = []

    def visit(address, **device):
        pages.append(Page(browser, address, **device))
        return pages[-1]

    yield visit
    for page in pages:
        page.context.close()
        assert page.errors == []
