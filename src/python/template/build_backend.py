"""Builds this package for pip. With setuptools installed it needs no network, and nothing else but a C compiler."""
import base64
import hashlib
import importlib
import importlib.metadata
import importlib.util
import site
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Any

VERSION = "0"


def package_name() -> str:
    return importlib.import_module("build_settings").NAME  # type: ignore[no-any-return]


def distribution() -> str:
    return f"{package_name().strip('_').lower()}-{VERSION}"


def metadata() -> str:
    return f"Metadata-Version: 2.1\nName: {package_name().strip('_')}\nVersion: {VERSION}\nRequires-Python: >=3.10\n"


def find_setuptools() -> bool:
    """pip hides the installed packages from a build, and would download setuptools again."""
    if not importlib.util.find_spec("setuptools"):
        sys.path += [*site.getsitepackages(), site.getusersitepackages()]
    return importlib.util.find_spec("setuptools") is not None


def get_requires_for_build_wheel(config_settings: Any = None) -> list[str]:
    return [] if find_setuptools() else ["setuptools"]


def refuse_to_replace_another() -> None:
    """A spec may be named as a library is, such as `msgpack`. pip would remove that library, or write over it."""
    name = package_name()
    folders = [sysconfig.get_path("purelib"), sysconfig.get_path("platlib")]
    folders += [site.getusersitepackages()] if sys.prefix == sys.base_prefix else []
    modules = [Path(folder, file) for folder in folders for file in (f"{name}.py", f"{name}/__init__.py")]
    if any(path.exists() and not path.with_name("_values.py").exists() for path in modules) or any(
            found.version != VERSION for found in importlib.metadata.distributions(name=name.strip("_"), path=folders)):
        sys.exit(f"error: another package named `{name}` is installed, and this one would replace it; "
                 "compile it again with `--name`, or install it in a new virtual environment")


def build_extension(folder: str) -> Path:
    find_setuptools()
    setuptools = importlib.import_module("setuptools")
    sources = [f"native/{name}" for name in importlib.import_module("build_settings").SOURCES]
    is_posix = sys.platform != "win32"
    extension = setuptools.Extension("_native", sources, libraries=["m"] * is_posix,
                                     extra_compile_args=["-fvisibility=hidden", "-g0"] * is_posix)
    command = setuptools.Distribution({"ext_modules": [extension]}).get_command_obj("build_ext")
    command.build_lib = command.build_temp = folder
    command.ensure_finalized()
    command.run()
    return Path(command.get_ext_fullpath("_native"))


def wheel_tag() -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
    return f"{python}-{python}{getattr(sys, 'abiflags', '')}-{platform}"


def record_line(path: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{path},sha256={digest},{len(data)}\n"


def build_wheel(wheel_directory: str, config_settings: Any = None, metadata_directory: Any = None) -> str:
    refuse_to_replace_another()
    package, info = package_name(), f"{distribution()}.dist-info"
    with tempfile.TemporaryDirectory() as folder:
        paths = [*sorted(Path(package).glob("*.*")), build_extension(folder)]
        files = {f"{package}/{path.name}": path.read_bytes() for path in paths}
    files[f"{info}/METADATA"] = metadata().encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nRoot-Is-Purelib: false\nTag: {wheel_tag()}\n".encode()
    files[f"{info}/RECORD"] = ("".join(map(record_line, files, files.values())) + f"{info}/RECORD,,\n").encode()
    name = f"{distribution()}-{wheel_tag()}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w", zipfile.ZIP_DEFLATED) as wheel:
        for path, data in files.items():
            wheel.writestr(path, data)
    return name


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    name = f"{distribution()}.tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive, tempfile.TemporaryDirectory() as folder:
        Path(folder, "PKG-INFO").write_text(metadata())
        archive.add(Path(folder, "PKG-INFO"), f"{distribution()}/PKG-INFO")
        for path in "pyproject.toml", "build_backend.py", "build_settings.py", "native", package_name():
            archive.add(path, f"{distribution()}/{path}")
    return name
