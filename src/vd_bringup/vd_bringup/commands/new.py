import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path

from vd_studies.new_vehicle.making import new_vehicle
from vd_studies.new_vehicle.notation import LAYOUTS

REQUIRED = ("mass", "wheelbase")
OPTIONS = {  # each with its other names
    "mass weight": "as it is driven, as in 1350kg or '3100 lb'",
    "wheelbase": "as in 2.63, 2630mm or 104in",
    "track track-width": "one for both axles, or front/rear",
    "front-track track-front": "of that axle",
    "rear-track track-rear": "of that axle",
    "weight-split front-weight split weight-distribution": "on the front, as in 60%% or 60/40",
    "tyre tire tyre-size tire-size tyres tires": "as in 205/55R16 or 18x7.5-10",
    "rear-tyre rear-tire": "where it differs",
    "power": "of all motors together, as in 110kW or '150 hp'",
    "layout drive driveline drivetrain": ", ".join(LAYOUTS),
    "height": "of the roof",
    "cg-height cog-height": "of the centre of gravity",
    "width": "without mirrors",
    "top-speed": "as in 200km/h",
    "drag-coefficient cd": "of the body",
    "friction": "the tyres' peak on a dry road",
    "steering-ratio": "as in 15 or 15:1",
    "name description": "free text",
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("kind", choices=["vehicle"], help="what to make")
    for names, words in OPTIONS.items():
        flags = [f"--{name}" for name in names.split()]
        parser.add_argument(*flags, required=names.split()[0] in REQUIRED, metavar="X", help=words)
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="a new YAML file")


def main(arguments: Namespace) -> int:
    names = (names.split()[0].replace("-", "_") for names in OPTIONS)
    given = {name: text for name in names if (text := getattr(arguments, name)) is not None}
    for remark in new_vehicle(given, arguments.out):
        print(remark)
    # A bare name could be taken for a built-in vehicle or an option.
    plain = arguments.out.suffix and not str(arguments.out).startswith("-")
    file = shlex.quote(str(arguments.out if plain else arguments.out.absolute()))
    print(f"vehicle: {arguments.out}\nIts estimates are marked. Try it with:")
    print(f"  vd vehicle {file}")
    print(f"  vd run sine_with_dwell --direct --set vehicle={file}")
    print(f"  vd standards --vehicle {file}")
    return 0
