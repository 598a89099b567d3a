"""What shows only from outside: imports, threads, forks, failed writes and pipes."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from helpers import python, random_picture

import vgaemu

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork, limits or SIGPIPE")


def test_importing_and_help_load_nothing_heavy():
    code = (
        "import sys; from vgaemu.cli import run, COMMANDS\n"
        "for name in COMMANDS: run([name, '--help'])\n"
        "print({'numba', 'numpy', 'pygame'} & set(sys.modules))"
    )
    said = python("-c", code).stdout
    assert said.endswith("set()\n")
    assert said.count("Examples:") == 7


@pytest.mark.parametrize("dither", ["auto", "none", "noise", "spatial"])
def test_neither_our_threads_nor_the_caller_s_change_the_result(dither, monkeypatch):
    pixels = vgaemu.sample_picture()[:300]
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    alone = vgaemu.quantize(pixels, dither=dither).to_rgb()
    monkeypatch.delenv("NUMBA_NUM_THREADS")
    with ThreadPoolExecutor(3) as pool:
        for picture in pool.map(lambda _: vgaemu.quantize(pixels, dither=dither), range(3)):
            assert np.array_equal(picture.to_rgb(), alone)


@posix_only
def test_a_forked_child_works():
    code = (
        "import os, vgaemu\n"
        "job = lambda: vgaemu.quantize(vgaemu.sample_picture()).indices.tobytes()\n"
        "first = job()\n"
        "if not os.fork(): os._exit(job() != first)\n"
        "print(os.wait()[1])"
    )
    assert python("-c", code).stdout == "0\n"


@posix_only
def test_a_full_disk_leaves_the_earlier_file_whole():
    import resource

    random_picture(300, 300).save("in.png")
    Path("out.bmp").write_bytes(b"earlier")
    done = python(
        *("-B", "-m", "vgaemu", "convert", "in.png", "-o", "out.bmp"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)),
    )
    assert (done.returncode, done.stderr) == (
        1,
        "vgaemu: out.bmp: cannot write it: file too large\n",
    )
    assert sorted(path.name for path in Path().iterdir()) == ["in.png", "out.bmp"]
    assert Path("out.bmp").read_bytes() == b"earlier"


def test_ctrl_c_in_mid_write_leaves_the_earlier_file_whole(cli, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    random_picture().save("in.png")
    Path("out.bmp").write_bytes(b"earlier")
    monkeypatch.setattr(Path, "replace", interrupt)
    assert not cli("convert in.png -o out.bmp", ok=False).err.strip()
    assert [path.read_bytes() for path in Path().iterdir() if path.name != "in.png"] == [b"earlier"]


@posix_only
def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "vgaemu", "palette", "vga"]
    assert subprocess.run(command, stdout=writer, stderr=subprocess.PIPE).stderr == b""
    os.close(writer)


def test_accents_work_without_a_utf_8_locale():
    random_picture().save("été 1.png")
    plain = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    for line in (
        ["convert", "été 1.png", "-o", "à b.h"],
        ["info", "été 1.png"],
        ["info"],
        ["demo"],
    ):
        assert python("-m", "vgaemu", *line, env=plain).returncode == 0
    assert Path("à b.h").exists()
