"""Maps of the three transitions between the paper's experiments, and of a classic model."""

from typing import NamedTuple

from socialfield.formats.presets import line_preset, preset
from socialfield.phases.window import Span, Window


class ReadyMap(NamedTuple):
    """A window, and how it is introduced."""

    title: str
    watch_for: str
    preset: str  # the experiment that leads to it from its own page
    window: Window


READY_MAPS = {
    "compromise": ReadyMap(
        "Compromise transition",
        "Two groups that like each other agree only if they are indifferent enough. Move their "
        "preferred positions, and the boundary moves too.",
        "compromise",
        Window(line_preset("compromise").with_values(L2=6.5), Span("L1", 3, 12), Span("L2", 3, 12)),
    ),
    "trendsetter": ReadyMap(
        "Trendsetter transition",
        "The less the Followers care, and the nearer the Trendsetters are, the more of them "
        "follow: first a few, then a majority, and then all.",
        "trendsetters",
        Window(line_preset("trendsetters"), Span("L1", 2, 14), Span("x2", 0.4, 1)),
    ),
    "polarization": ReadyMap(
        "Polarization transition",
        "Here both groups imitate as well as avoid. They polarize while dislike is strong. As "
        "one side stops returning it they draw nearer, and with full sympathy they agree.",
        "polarization",
        Window(
            line_preset("polarization").with_values(
                x1=0.35,
                x2=0.7,
                L1=5,
                L2=6,
                s21=0.35,
                imitation1=1,
                imitation2=1,
                avoidance1=2,
                avoidance2=2,
            ),
            Span("s12", 0, 1),
            Span("s21", 0, 1),
        ),
    ),
    "weidlich-haag": ReadyMap(
        "Weidlich-Haag: fashions",
        "The Snobs shun what the Crowd wears. If the Crowd shuns them too, the two lock into "
        "opposite fashions. If it copies them, fashion circles, unless conformity is too weak to "
        "start a trend or too strong to end one.",
        "fashion-cycle",
        Window(preset("fashion-cycle"), Span("kappa11", -1, 3), Span("kappa12", -1, 2)),
    ),
}
