import pytest

from engine.cli import main
from tests.engine.data.helper import write_workbook
from tests.samples import scenario_table, write_csv

OPTIONS = ["--date", "2001-10-05", "--lags", "2", "--rank", "1", "--draws", "19", "--no-bands"]


@pytest.mark.parametrize("command", ["run", "scan"])
@pytest.mark.parametrize(
    ("flag", "name"),
    [("--json", "mine.xlsx"), ("--json", "mine.json"), ("--report", "mine.xlsx"), ("--save", "mine.cointshift")],
)
@pytest.mark.parametrize("content", [None, b"date,a\n2001,1\n", b'{"version": "1.0", "name": "mine"}'])
def test_no_output_replaces_a_file_of_the_user(tmp_path, capsys, command, flag, name, content):
    mine = tmp_path / name
    mine.write_bytes(content := content or write_workbook(tmp_path / "a.xlsx", {"a": [[1]]}).read_bytes())
    assert main([command, tmp_path / "data.csv", flag, mine]) == 2
    assert "left as it is" in capsys.readouterr().err and mine.read_bytes() == content


def test_a_command_replaces_what_it_wrote_before(tmp_path):
    outputs = {"--json": tmp_path / "numbers.txt", "--save": tmp_path / "work.cointshift"}
    command = ["run", write_csv(scenario_table(), tmp_path / "data.csv"), *OPTIONS, *sum(outputs.items(), ())]
    assert main(command) == 0
    before = [path.read_bytes() for path in outputs.values()]
    assert main([*command, "--seed", "2"]) == 0
    assert all(path.read_bytes() not in before for path in outputs.values())
