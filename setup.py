"""The pip build: the library and the `achci` command. colcon uses CMakeLists.txt instead."""

from glob import glob
from xml.etree import ElementTree

from pybind11.setup_helpers import ParallelCompile, Pybind11Extension
from setuptools import find_packages, setup

VERSION = ElementTree.parse("package.xml").findtext("version")

ParallelCompile().install()
setup(
    version=VERSION,
    packages=[*find_packages(include=["achci_planner*"]), "achci_planner.example"],
    package_dir={"achci_planner.example": "config/example"},
    ext_modules=[
        Pybind11Extension(
            "achci_planner._core",
            sorted(glob("src/**/*.cpp", recursive=True)),
            depends=sorted(glob("src/**/*.hpp", recursive=True)),
            cxx_std=17,
            define_macros=[("ACHCI_VERSION", f'"{VERSION}"')],
            extra_compile_args=["-O3", "-ffp-contract=off", "-pthread"],
            extra_link_args=["-pthread"],
        )
    ],
)
