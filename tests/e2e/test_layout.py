"""The layers of solvers/ depend one way, and only the models' own folders ask which model is running."""
import re

from conftest import ROOT

# Each may include those before it. The models stand side by side, on top of these.
LAYERS = ["base", "travel", "problem", "network", "world", "timed", "untimed"]
# The names of the models, the table of fields, and the pairing with the API's enum.
MAY_NAME_MODELS = {"solvers/problem/config.h", "solvers/problem/fields.h",
                   "server/codec/enums.h", "solvers/world/solver.h"}


def sources(folder):
    return [path for path in (ROOT / folder).rglob("*") if path.suffix in (".h", ".cc")]


def model_folders():
    return {path.parent.name for path in (ROOT / "solvers").glob("*/model.cc")}


def test_the_layers_of_solvers_depend_one_way():
    assert {path.name for path in (ROOT / "solvers").iterdir() if path.is_dir()} == {*LAYERS, *model_folders()}
    for path in sources("solvers"):
        folder, *below = path.relative_to(ROOT / "solvers").parts
        if not below:
            continue
        allowed = LAYERS[:LAYERS.index(folder) + 1] if folder in LAYERS else [*LAYERS, folder]
        included = set(re.findall(r'#include "solvers/([^/"]+)', path.read_text()))
        assert included <= set(allowed), path


def test_shared_code_never_asks_which_model_it_serves():
    shared = [path for path in sources("solvers") + sources("server")
              if not model_folders() & set(path.relative_to(ROOT).parts)]
    asking = {str(path.relative_to(ROOT)) for path in shared
              if re.search(r"Model::k|IsTimed\(|v1::MODEL_(?!UNSPECIFIED)", path.read_text())}
    assert asking == MAY_NAME_MODELS


def test_no_solver_can_change_the_world():
    for folder in model_folders():
        for path in sources(f"solvers/{folder}"):
            assert "solvers/world/world.h" not in path.read_text(), path
