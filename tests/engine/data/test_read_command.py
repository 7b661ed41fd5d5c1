import argparse

import pytest

from engine.cli.reading import add_read_command
from engine.support.errors import InputError
from engine.support.flags import with_flags


@pytest.fixture
def run(tmp_path, capsys):
    def run(*texts, flags=""):
        paths = [tmp_path / f"{index}.csv" for index in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        parser = argparse.ArgumentParser()
        add_read_command(parser.add_subparsers())
        args = parser.parse_args(["read", *map(str, paths), *flags.split()])
        assert args.handler(args) == 0
        return capsys.readouterr()

    return run


def test_the_table_goes_to_output_in_full_and_notes_to_error(run):
    printed = run('q;"a, b";c\n2008 Q4;0,30000000000000004;oops\n2008 Q3;1e-20;2\n2008 Q2;3;4')
    assert printed.out == 'date,"a, b",c\n2008-04-01,3.0,4.0\n2008-07-01,1e-20,2.0\n2008-10-01,0.30000000000000004,\n'
    assert "C2 'oops'" in printed.err


def test_undated_rows_print_their_numbers(run):
    assert run("a,b\n1.5,2\n2.5,3").out == "date,a,b\n1,1.5,2.0\n2,2.5,3.0\n"


def test_a_flag_holds_for_all_files_or_for_each_in_turn(run):
    texts = "date,a\n01/02/2020,1\n01/03/2020,2", "date,b\n02/01/2020,3\n03/01/2020,4"
    printed = run(*texts, flags="--date-order dmy --date-order mdy --header-row auto --header-row 1 --rename b=Gold")
    assert printed.out == "date,a,Gold\n2020-02-01,1.0,3.0\n2020-03-01,2.0,4.0\n"


@pytest.mark.parametrize("flags", ["--decimal point --decimal comma", "--header-row x", "--rename a", "--layout tall"])
def test_a_wrong_flag_is_named(run, flags):
    with pytest.raises(InputError) as refusal:
        run("a,b\n1.5,2\n2.5,3", flags=flags)
    assert flags.split()[0] in with_flags(refusal.value.notice)


def test_no_name_is_printed_as_a_formula(run):
    printed = run('date,=1+1,+a,@b,-c,"x;=d",e-f\n2020-01,1,2,3,4,5,6\n2020-02,1,2,3,4,5,6')
    assert printed.out.splitlines()[0] == "date,'=1+1,'+a,'@b,'-c,x;'=d,e-f"
