import shlex
from argparse import ArgumentParser, Namespace

from vd_core.files.output import out_file
from vd_studies.new_vehicle.making import new_vehicle
from vd_studies.new_vehicle.notation import LAYOUTS

REQUIRED = ("mass", "wheelbase")
OPTIONS = {  # each with its other names
    "mass weight": "the mass as the car is driven, as in 1350kg or '3100 lb'",
    "wheelbase": "the distance between the axles, as in 2.63, 2630mm or 104in",
    "track track-width": "one track for both axles, or two as in 1540/1510mm",
    "front-track track-front": "the front axle's track",
    "rear-track track-rear": "the rear axle's track",
    "weight-split front-weight split weight-distribution": "the front's share, as in 60%% or 60/40",
    "tyre tire tyre-size tire-size tyres tires": "the tyres' size, as in 205/55R16 or 18x7.5-10",
    "rear-tyre rear-tire": "the rear tyres' size, if it differs",
    "power": "the power of all motors together, as in 110kW or '150 hp'",
    "layout drive driveline drivetrain": f"what drives which wheels: {', '.join(LAYOUTS)}",
    "height": "the height of the roof",
    "cg-height cog-height": "the height of the centre of gravity",
    "width": "the width without mirrors",
    "top-speed": "the top speed, as in 200km/h",
    "drag-coefficient cd": "the body's drag coefficient, as in 0.3",
    "friction": "the tyres' peak friction on a dry road, as in 1.05",
    "steering-ratio": "the steering ratio, as in 15 or 15:1",
    "name description": "a description, which reports show",
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("kind", choices=["vehicle"], help="what to make")
    for names, words in OPTIONS.items():
        flags = [f"--{name}" for name in names.split()]
        parser.add_argument(*flags, required=names.split()[0] in REQUIRED, metavar="X", help=words)
    parser.add_argument(
        "--out", type=out_file, required=True, metavar="FILE", help="a new YAML file"
    )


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
