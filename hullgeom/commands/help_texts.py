"""What `--help` says about each command. Tests run every example, in a folder that has the samples in ships/."""

from typing import NamedTuple


class Help(NamedTuple):
    """The help of one command.

    Attributes:
        summary: Its line in the list of commands.
        description: Paragraphs, with an empty line between them. A line that starts with "- " is an item of a list.
        examples: What follows `hullgeom` on the command line.
        fails: For a command that gives a verdict, what ends the sentence "The exit status is 1 if".
    """

    summary: str
    description: str
    examples: tuple[str, ...]
    fails: str = ""


PROGRAM = Help(
    "Hull geometry, hydrostatics and stability",
    """hullgeom makes one closed hull from a table of offsets, a lines plan, a CAD model or a mesh. It computes
    hydrostatics, tank capacities, and intact and damage stability.""",
    (
        "samples ships",
        "hydrostatics ships/series60/offsets.csv --lpp 130",
        "stability ships/ferry60/ship.toml",
    ),
)

HELP = {
    "samples": Help(
        "Copy the sample ships into a folder.",
        """Copy the sample hulls and ship files into a folder. The examples of the other commands use these files. The
        README.md in the folder describes each sample and gives its source.""",
        ("samples ships",),
    ),
    "open": Help(
        "Open a hull or a ship in the workbench, in a browser.",
        """Start the workbench and open it in your browser. There you can see the hull, correct how the file is read,
        and edit the loading conditions. The workbench runs on this computer only. Press Ctrl-C to close it.

        The workbench needs the optional extra "app". In the clone of hullgeom, run: pip install ".[app]\"""",
        ("open", "open ships/ferry60/ship.toml"),
    ),
    "check": Help(
        "Show a hull's dimensions, and what was assumed or repaired.",
        """Read a hull, and show its dimensions, its volume, and everything that was assumed or repaired to close it.
        Run this command first on every new file.

        --plot draws shaded views of the hull with its repairs marked. For a drawing, it also draws the hull over the
        curves that were read.""",
        ("check ships/series60/offsets.csv --lpp 130", "check ships/coaster/lines.dxf --plot check.png"),
    ),
    "trace": Help(
        "Show how a drawing was read, as a DXF that you can correct.",
        """Write a copy of a lines plan in which each curve is on a layer named after its role, such as STATION 12.5.
        If a curve was misread, move it to the right layer in a CAD program. Then use the corrected DXF as the hull.""",
        ("trace ships/coaster/lines.dxf traced.dxf",),
    ),
    "hydrostatics": Help(
        "Compute the hydrostatic table.",
        """Compute the hydrostatic particulars at each draft: displacement, LCB, KB, LCF, KMT, KML, TPC, MTC, wetted
        area and form coefficients. --plot draws the hydrostatic curves.""",
        (
            "hydrostatics ships/series60/offsets.csv --lpp 130 --draft 2:10:2",
            "hydrostatics ships/wigley/offsets.csv --draft 6.25 --trim 1 -o table.csv",
        ),
    ),
    "sections": Help(
        "Compute the sectional areas (Bonjean curves).",
        "Compute the immersed area of each section at each draft, and the moment of that area about z = 0.",
        ("sections ships/wigley/offsets.csv --draft 3,6.25 --x 0:100:10",),
    ),
    "equilibrium": Help(
        "Find the draft, trim and heel for a given load.",
        """Find the floating position of a hull for a given displacement and centre of gravity. The hull is free in
        draft, trim and heel. The result also has GM and the 6 × 6 hydrostatic stiffness matrix about G.""",
        ("equilibrium ships/wigley/offsets.csv --displacement 2800 --cog 49,0,4",),
    ),
    "gz": Help(
        "Compute the curve of righting levers (GZ).",
        """Compute the righting lever GZ at each angle of heel, in still water or on a wave. Give the load in one of
        three ways:

        - with --displacement and --cog;
        - with --draft and --kg;
        - with --condition, if MODEL is a ship file.""",
        (
            "gz ships/series60/offsets.csv --lpp 130 --draft 8 --kg 7",
            "gz ships/ferry60/ship.toml --condition arrival --plot gz.png",
        ),
    ),
    "kn": Help(
        "Compute the cross curves of stability (KN).",
        """Compute KN at each displacement and angle of heel. KN is the righting lever for a centre of gravity at y = 0
        and z = 0, so GZ = KN - KG sin(heel).""",
        ("kn ships/wigley/offsets.csv --displacement 1000:3000:500 --heel 0:60:15",),
    ),
    "new": Help(
        "Write a ship file to start from.",
        """Write ship.toml, a commented ship file that runs as it is. A ship file names the hull, and lists the tanks,
        the weights, the loading conditions and the rules. Replace the example figures with those of your ship.

        A JSON Schema is written beside the file, so that an editor can check the keys as you type.""",
        ("new first_ship", "new my_ship --hull ships/series60/offsets.csv"),
    ),
    "tanks": Help(
        "List the capacities and centres of all tanks and spaces.",
        """List the volume, the mass, the centre and the free-surface moment of every tank and other space in a ship
        file. --plot draws the capacity plan.""",
        ("tanks ships/ferry60/ship.toml --plot capacities.png",),
    ),
    "sounding": Help(
        "Compute the sounding table of one tank.",
        """Compute the ullage, the volume, the mass, the centre and the free-surface moment of one tank at each
        sounding. Soundings run along the tank's sounding pipe. Without a pipe, they run up through the centre of the
        tank, from the level of its lowest point.""",
        ('sounding ships/ferry60/ship.toml "fuel port" --trim 0.5',),
    ),
    "plates": Help(
        "List the areas, masses and centres of the plates.",
        """List the area, the mass and the centre of each plate that the ship file has under [[plates]], with the sums
        for each group. --plot draws the mass per metre along the ship.""",
        ("plates ships/tanker37000/ship.toml",),
    ),
    "stability": Help(
        "Check the loading conditions against the intact criteria.",
        """Find the drafts, the heel and GM of each loading condition, and check the intact stability criteria. --plot
        draws the GZ curves.""",
        (
            "stability ships/ferry60/ship.toml",
            "stability ships/ferry60/ship.toml --condition arrival --plot gz.png",
        ),
        "a criterion fails or could not be evaluated",
    ),
    "limit-kg": Help(
        "Find the maximum KG and the minimum GM at each draft.",
        """Find the maximum KG, and so the minimum GM, with which the ship meets the rules at each draft. The table
        names the criterion that sets each limit.""",
        ("limit-kg ships/ferry60/ship.toml --draft 2.5,3 --rules is2008-general",),
    ),
    "strength": Help(
        "Compute the shear force and the bending moment.",
        """Compute the weight, the buoyancy, the shear force and the bending moment along the upright ship for one
        loading condition, in still water or on a wave.""",
        (
            "strength ships/ferry60/ship.toml --condition departure",
            "strength ships/ferry60/ship.toml --condition arrival --wave hogging",
        ),
    ),
    "damage": Help(
        "Check the damage cases against the damage criteria.",
        """Flood each damage case in each loading condition, by the lost buoyancy method, and check the damage
        stability criteria.""",
        (
            "damage ships/ferry60/ship.toml --condition arrival",
            'damage ships/ferry60/ship.toml --damage "engine room+shaft room"',
        ),
        "a criterion fails or the check is not complete",
    ),
    "subdivision": Help(
        "Compute the SOLAS probabilistic subdivision index.",
        """Compute the required subdivision index R and the attained index A of SOLAS chapter II-1, part B-1. The inputs
        are under [subdivision] in the ship file.""",
        ("subdivision ships/box120/ship.toml",),
        "the ship does not pass or the check is not complete",
    ),
    "floodable": Help(
        "Compute the floodable length along the ship.",
        """Compute the floodable length at each station. This is the length of the longest compartment, centred on the
        station, that can be flooded without immersing the margin line.""",
        ("floodable ships/ferry60/ship.toml --condition departure --x 10:50:10",),
    ),
    "tonnage": Help(
        "Compute the gross and the net tonnage.",
        """Compute the gross and the net tonnage by the Tonnage Convention of 1969, and show each step. The inputs are
        measured on the ship, unless you give them under [tonnage] in the ship file or with --set.""",
        ("tonnage ships/ferry60/ship.toml",),
    ),
    "freeboard": Help(
        "Compute the load line freeboards and the bow height.",
        """Compute the freeboards of a type A or type B ship, the bow height and the greatest permitted draft by the
        Load Line Convention, and show each step. Give the keys type and stringer under [freeboard] in the ship file or
        with --set. The other inputs are measured on the ship unless you give them.""",
        ("freeboard ships/ferry60/ship.toml", "freeboard ships/ferry60/ship.toml --set stringer=10"),
    ),
    "equipment": Help(
        "Compute the equipment number.",
        """Compute the equipment number for anchors and chain cables, and show each step. The inputs are measured on the
        ship, unless you give them under [equipment] in the ship file or with --set.""",
        ("equipment ships/ferry60/ship.toml",),
    ),
    "arrangement": Help(
        "Check a tanker's double hull against MARPOL.",
        """Measure the height of a tanker's double bottom and the width of its wing tanks, and compare both with the
        minimum values of MARPOL Annex I. You can give inputs under [arrangement] in the ship file or with --set.""",
        ("arrangement ships/tanker1450/ship.toml",),
        "the double bottom or the wing tanks do not pass",
    ),
    "outflow": Help(
        "Check a tanker's mean oil outflow against MARPOL.",
        """Compute a tanker's mean oil outflow parameter, and compare it with the limit of MARPOL Annex I, regulation
        23. You can give inputs under [outflow] in the ship file or with --set.""",
        ("outflow ships/tanker37000/ship.toml",),
        "the outflow does not pass, or the ship is below 5,000 t deadweight and so has no limit",
    ),
    "inclining": Help(
        "Find the lightship from an inclining test.",
        """Find the lightship mass and its centre of gravity from the readings of an inclining test. The readings are
        under [inclining] in the ship file. No sample has such readings; the manual shows how to add them.""",
        ("inclining my_ship.toml",),
        "the readings are not sound, or the ship file's [lightship] does not agree with them",
    ),
    "draft-survey": Help(
        "Find the displacement from the draft marks.",
        """Find the displacement, the trim, the heel and the LCG from the readings of the draft marks. The marks are
        under [[draft_marks]] in the ship file.""",
        ("draft-survey ships/tanker1450/ship.toml --read aft=3.9,3.9 --read fore=3.5,3.5",),
    ),
    "report": Help(
        "Write the trim and stability booklet, as HTML or PDF.",
        """Write the trim and stability booklet of a ship. For a bare hull, the booklet has only the chapters that need
        no ship file, such as the hydrostatics and the cross curves.""",
        ("report ships/coaster/ship.toml booklet.pdf",),
        "a check in the booklet does not pass, or a chapter could not be made",
    ),
    "lines": Help(
        "Draw the lines plan, or write its table of offsets.",
        """Draw the lines plan: the body plan, the profile and the half-breadth plan. If OUT is a .csv or .xlsx file,
        the table of offsets is written instead.""",
        (
            "lines ships/series60/offsets.csv lines.pdf --lpp 130 --paper A3",
            "lines ships/wigley/offsets.csv offsets.xlsx --stations 0:100:10",
        ),
    ),
    "convert": Help(
        "Write the hull as CAD surfaces, a mesh, panels or sections.",
        """Write the hull in another format. The suffix of OUT chooses the format:

        - CAD surfaces: .igs .step .3dm .json
        - Closed mesh: .stl .obj .ply .glb .vtu .vtk .msh .bdf
        - Table of offsets: .csv .xlsx
        - GHS sections: .gf
        - Lines plan: .dxf
        - Panels, with --draft: .gdf (WAMIT), .mar or .dat (Nemoh), .pnl (HAMS), .hst (HydroStar)
        - PDStrip sections, with --draft: .out

        For a fair surface that is easy to edit in a CAD program, use the command fit.""",
        (
            "convert ships/series60/offsets.csv hull.stl --lpp 130",
            "convert ships/wigley/offsets.csv hull.gdf --draft 6.25 --panels 500",
        ),
    ),
    "fit": Help(
        "Fit a fair NURBS surface, to edit in a CAD program.",
        """Fit a few fair NURBS patches to the hull, and write them as .igs, .step, .3dm or .json. The result shows how
        far the fitted surface lies from the hull. A warning says if the required distance was not reached.""",
        ("fit ships/wigley/offsets.csv fair.igs",),
    ),
    "transform": Help(
        "Scale or lengthen a hull, or change its Cb and LCB.",
        """Make a new hull from a parent. The hull is scaled, then its parallel middle body is lengthened, and then its
        sections are shifted to the block coefficient and the LCB by Lackenby's method.

        If both MODEL and OUT are ship files, the spaces, the frames and the weights are transformed with the hull.""",
        (
            "transform ships/series60/offsets.csv finer.igs --lpp 130 --draft 8 --cb 0.77",
            "transform ships/wigley/offsets.csv larger.stl --length 120 --breadth 13",
        ),
    ),
    "size": Help(
        "Estimate a bulk carrier's dimensions from its deadweight.",
        """Estimate the main dimensions of a bulk carrier from its deadweight, by regressions on built ships of 20,000
        to 200,000 t. With --parent, a hull is transformed to these dimensions and written with a ship file.""",
        ("size --dwt 50000", "size --dwt 50000 --parent ships/series60/offsets.csv --lpp 130"),
    ),
    "weights": Help(
        "Estimate the lightship mass and its centre.",
        """Estimate the masses of the steel, the outfit and the machinery, and the centre of gravity of the lightship.
        Give the inputs under [weights] in the ship file or with --set.""",
        ("weights ships/ferry60/ship.toml --set power=2000",),
    ),
    "resistance": Help(
        "Estimate the resistance and the power.",
        """Estimate the resistance and the power at each speed by Holtrop and Mennen's method. With --diameter, the best
        Wageningen B-series propeller of that diameter is found too.""",
        ("resistance ships/series60/offsets.csv --lpp 130 --draft 8 --speed 10:14:1",),
    ),
    "midship": Help(
        "Check the moduli and stresses of the midship section.",
        """Compute the section moduli and the bending stresses at the deck and the keel, and check them. The section is
        made of the plates that the station cuts and the members under [midship] in the ship file.""",
        ("midship ships/tanker37000/ship.toml",),
        "the section does not pass or the check is not complete",
    ),
    "scantlings": Help(
        "Estimate a tanker's midship plates and longitudinals.",
        """Estimate the plates and the longitudinals that a tanker needs amidships, and compare the ship's own with
        them. Give the inputs under [scantlings] in the ship file or with --set.""",
        ("scantlings ships/tanker1450/ship.toml --propose",),
        "the scantlings do not pass or the check is not complete",
    ),
    "cost": Help(
        "Estimate the costs and the required freight rate.",
        """Estimate the building cost, the yearly running cost and the required freight rate. Give the prices and the
        voyage under [cost] in the ship file or with --set.""",
        ("cost ships/tanker1450/ship.toml --speed 11",),
    ),
    "batch": Help(
        "Run a command on many files or variants, into one table.",
        """Run a command on many files, or on many variants of a hull or a ship, and gather the results in one table.
        Each job runs in a worker process, so a bad file does not stop the other jobs.

        If you write the table with -o, the same command resumes after an interruption. A finished job is repeated
        only if its files or its options have changed.""",
        (
            'batch hydrostatics "ships/[sw]*/offsets.csv" --draft 1:6:1 -o hulls.csv',
            "batch gz ships/wigley/offsets.csv --breadth 10:12:1 --draft 6 --kg 4",
        ),
        "a job gives no answer or does not pass",
    ),
}
