"""The minimum macOS in Mach-O headers that are written here, and the build's promise."""

import struct

import pytest

from build_scripts import layout, macho, macos
from build_scripts.bootstrap import OLDEST_MACOS

UUID, VERSION_MIN, BUILD_VERSION, MACOS, CATALYST = 0x1B, 0x24, 0x32, 1, 6
SDK = 26 << 16  # stands beside the minimum, and is not it


def packed(version):
    return int.from_bytes(struct.pack(">HBB", *version))


def built_for(version, system=MACOS):
    return (BUILD_VERSION, 24, system, packed(version), SDK, 0)


def thin(*commands, order="<", bits=64):
    commands = [(UUID, 24, 1, 2, 3, 4), *commands]
    body = b"".join(struct.pack(f"{order}{len(command)}I", *command) for command in commands)
    header = struct.pack(f"{order}7I", 0xFEEDFACE + (bits == 64), 7, 3, 6, len(commands), len(body), 0)
    return header + bytes(4 * (bits == 64)) + body


def fat(*slices, bits=32):
    form, rest = (">5I", (8,)) if bits == 32 else (">IIQQII", (8, 0))
    entries = (struct.pack(form, 7, 3, 256 * place, len(each), *rest) for place, each in enumerate(slices, start=1))
    header = struct.pack(">II", 0xCAFEBABE + (bits == 64), len(slices)) + b"".join(entries)
    return b"".join(part.ljust(256, b"\0") for part in (header, *slices))


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("bits", [32, 64])
def test_both_load_commands_are_read(order, bits):
    assert macho.minimum_macos(thin(built_for((14, 4, 1)), order=order, bits=bits)) == (14, 4, 1)
    older = (VERSION_MIN, 16, packed((10, 13, 0)), SDK)
    assert macho.minimum_macos(thin(older, order=order, bits=bits)) == (10, 13, 0)


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("step", [1, -1])
def test_a_universal_binary_goes_by_its_most_demanding_slice(bits, step):
    slices = [thin(built_for((10, 15, 0))), thin(built_for((11, 0, 0)))]
    assert macho.minimum_macos(fat(*slices[::step], bits=bits)) == (11, 0, 0)


def test_the_version_for_another_of_apples_systems_is_passed_over():
    assert macho.minimum_macos(thin(built_for((17, 0, 0), CATALYST), built_for((12, 0, 0)))) == (12, 0, 0)


@pytest.mark.parametrize("content", [b"", b"\x7fELF" + bytes(60), b"\xca\xfe\xba\xbe\0\0\0\x34", fat(b"!<arch>\n")])
def test_other_files_are_no_binaries(content):
    assert macho.minimum_macos(content) is None


@pytest.mark.parametrize("content", [thin(), thin(built_for((12, 0, 0)))[:-14], thin((UUID, 0)), fat(b"text")])
def test_a_binary_that_does_not_say_stops_the_build(tmp_path, content):
    (tmp_path / "odd.so").write_bytes(content)
    with pytest.raises(SystemExit, match=r"cannot be told.*odd\.so"):
        macos.check_oldest_macos(tmp_path)


def test_one_binary_above_the_promise_stops_the_packing(tmp_path, monkeypatch):
    with pytest.raises(SystemExit, match="no Mach-O binary"):
        macos.check_oldest_macos(tmp_path)
    (tmp_path / "program").write_bytes(thin(built_for(OLDEST_MACOS)))
    (tmp_path / "notes.txt").write_bytes(b"text")
    macos.check_oldest_macos(tmp_path)
    (inner := tmp_path / "QtCore.framework" / "Versions" / "A").mkdir(parents=True)
    (inner / "QtCore").write_bytes(fat(thin(built_for((11, 0, 0))), thin(built_for((12, 10, 0)))))
    monkeypatch.setattr(macos, "APP", tmp_path)
    monkeypatch.setattr(macos, "_run", lambda *command: pytest.fail("packed"))
    with pytest.raises(SystemExit, match=r"later one:\n  12\.10  QtCore\.framework.*QtCore\nPin"):
        macos.pack()


@pytest.mark.parametrize("page", ["building.md", "installing.md"])
def test_the_manual_promises_what_the_app_declares(page):
    promise = f"macOS {macos.INFO_PLIST['LSMinimumSystemVersion']} "
    assert promise in (layout.ROOT / "docs" / page).read_text(encoding="utf-8")
