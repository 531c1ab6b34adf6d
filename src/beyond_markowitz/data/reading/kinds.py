"""Whether values are prices or returns, and whether returns are in percent.

Prices stay positive and move little against their level. Returns change sign and
forget their last value. Whatever fits neither description is put to the caller.
"""

import itertools

import numpy as np

from beyond_markowitz.data.reading.options import Options
from beyond_markowitz.data.reading.panel import Panel
from beyond_markowitz.data.reading.report import Notes, quoted
from beyond_markowitz.data.reading.words import CELLS, HINTS, role
from beyond_markowitz.inputs.errors import InputError
from beyond_markowitz.inputs.types import Array, Flags

_ENOUGH = 20  # values, to tell a wandering series from a forgetful one
_WILDEST = 1.5  # a yearly volatility of 150%; beyond it, suspect percent
# Decimals are seldom rounded to 0.01, so such returns are suspect from this volatility.
_WILDEST_ROUNDED = 0.6
_HIGHEST_YIELD = 25.0
_YIELDS = (
    "If they are yearly yields, kind='yields' gives the interest on a deposit at that "
    "rate; for a bond's returns, use a fund's prices."
)


def _middle(numbers: Array) -> float:
    return float(np.sort(numbers)[len(numbers) // 2]) if len(numbers) else 0.0


def _measures(x: Array) -> tuple[float, ...]:
    """Robust measures of an asset's values, leaving out zeros and missing ones."""
    if not x.min() > 0:
        x = x[(x != 0) & (x != -99.99) & (x > -999)]
    negatives, stride = int(np.count_nonzero(x < 0)), len(x) // 500 + 1
    level = _middle(thinned := x[::stride])
    if negatives == 1 and len(x) < _ENOUGH:  # a stray minus sign is not a step
        x = np.abs(x)
    parts = thinned, thinned - level, x[1::stride] - x[:-1:stride]
    return len(x), negatives, level, *(_middle(np.abs(each)) for each in parts)


class Judge:
    """Tells what a panel holds from the names, and from each asset's medians."""

    def __init__(self, panel: Panel, per_year: float, options: Options) -> None:
        self.panel, self.per_year, self.options = panel, per_year, options
        measures = np.array([_measures(values) for values in panel.values.T]).T
        # The medians of x, of |x|, of |x - level| and of the change from row to row.
        length, self.negatives, self.level, self.size, self.spread, self.step = measures
        self.enough, self.smooth = length >= _ENOUGH, self.step < 0.5 * self.level
        # Negative values that are more than a slip in a column of prices.
        self.signed = self.negatives > 0.34 * length * self.smooth
        # Independent values have a step of about 1.4 spreads; a level's is small.
        self.wandering = self.enough & (self.step < 0.5 * self.spread)

    def values(self, notes: Notes) -> tuple[bool, Array]:
        """Whether the panel holds prices; and those, or else simple decimal returns."""
        panel, given = self.panel, self.options.kind
        kind, why = self._kind() if given == "auto" else (given, "as you said")
        if kind == "yields":
            return True, self._deposit(notes)
        if kind != "prices":
            return False, self._returns(kind, why, notes)
        if (faulty := panel.values <= 0).any():
            raise InputError(
                f"The price {panel.first(faulty)} is not positive. Correct it, or "
                "empty the cell. If these are returns, pass kind='returns'."
            )
        if self.options.assets is None and not panel.field:
            self._refuse_one_assets_fields()
        notes.append(("Values", f"Prices, {why}."))
        return True, panel.values

    def _refuse(self, which: Flags, fault: str) -> None:
        if which.any():
            raise InputError(f"The values of {self.panel.names(which)} {fault}")

    def _volatility(self, size: Array) -> Array:
        """A year's volatility. The median size of a normal return is 0.67 of it."""
        return np.asarray(size / 0.67 * np.sqrt(self.per_year))

    def _multiples(self, unit: float) -> Flags:
        """The assets whose values, in a few hundred rows, are multiples of a unit."""
        scaled = self.panel.values[:: len(self.panel.days) // 200 + 1] / unit
        off = np.abs(scaled - np.round(scaled)) > 1e-9
        return np.asarray(~off.any(axis=0) & ~np.isnan(scaled).all(axis=0))

    def _kind(self) -> tuple[str, str]:
        panel, says = self.panel, f"as the column {quoted(self.panel.field)} says"
        priced = role(panel.field) in ("adjusted", "close")
        signed = self.signed.any() and not priced
        named = " ".join([panel.field, panel.remarks, *panel.assets[:50]])
        if signed and HINTS["log"].search(named):
            raise InputError(
                "The file speaks of log returns. Pass kind='log' to convert them, or "
                "kind='returns' if they are simple returns."
            )
        if role(panel.field) == "return":
            self._refuse_gross()
            return "returns", says
        if signed:
            self._refuse_levels_among_returns()
            return "returns", "since they change sign"
        if HINTS["returns"].search(panel.headings) and (self.level < 0.25).all():
            return "returns", "as their heading says"
        if HINTS["french"].search(panel.remarks) or panel.percent.any():
            self._refuse(
                self.smooth.all() | self.wandering,
                f"are never negative and move slowly, as yields or counts do. {_YIELDS}"
                " Otherwise pass kind='returns' or kind='prices'.",
            )
            return "returns", "since they are percentages that come and go"
        return self._kind_of_positive(priced, says)

    def _kind_of_positive(self, priced: bool, says: str) -> tuple[str, str]:
        """Numbers that are never negative are prices, unless they move as returns."""
        panel = self.panel
        if not priced and not panel.money:
            if self.smooth.mean() < 0.5 and self.options.percent is not None:
                return "returns", "since percent= was given"
            self._refuse(
                ~self.smooth & (self.smooth.mean() < 0.5),
                "are never negative, as prices are, but jump about as returns do. Pass "
                "kind='prices' or kind='returns'.",
            )
            self._refuse_gross()
        rebased = bool((panel.values[0] == 1).all())  # the growth of one unit of money
        self._refuse_yields(priced or panel.money or rebased)
        calm = "since they are positive and move little against their level"
        return "prices", says if priced else calm

    def _refuse_levels_among_returns(self) -> None:
        panel, signed = self.panel, self.signed
        self._refuse(
            signed & self.wandering[signed].all(),
            f"change sign but move slowly, as yields and cumulative returns do. "
            f"{_YIELDS} If they are returns per period, pass kind='returns'.",
        )
        # A risk-free rate is smooth too, but no larger than the returns beside it.
        levels = ~signed & self.smooth & (self.level > 5 * self.size[signed].max())
        if levels.any():
            lone = signed & (self.negatives == 1)
            hint = panel.first((panel.values < 0) & (lone if lone.any() else signed))
            self._refuse(
                levels,
                f"look like prices, and {panel.names(signed)} like returns, with "
                f"{hint}. Choose columns of one kind with assets=, or pass "
                "kind='prices' or kind='returns'.",
            )

    def _refuse_gross(self) -> None:
        near_one = (np.abs(self.level - 1) < 0.25) & (self.negatives == 0)
        if near_one.all() and np.mean(self.step > 0.8 * self.spread) >= 0.5:
            fault = "scatter around 1, as gross returns do. Pass kind='gross' if they "
            self._refuse(near_one, fault + "are 1 + r, or kind='prices'.")

    def _refuse_yields(self, priced: bool) -> None:
        panel, hint = self.panel, HINTS["yield"].search
        low = self.level < _HIGHEST_YIELD
        which = low & np.array([bool(hint(name)) for name in panel.assets])
        if not which.any() and low.all() and hint(panel.remarks):
            which = low
        cause = "a name suggests it"
        priced |= bool(HINTS["price"].search(" ".join([panel.remarks, *panel.assets])))
        if not (which.any() or priced) and (self.level < 10).all():
            which = low & (np.nanmax(panel.values) < _HIGHEST_YIELD)
            cause = "nothing in the file says that they are prices"
        others = f"Keep only {panel.names(~which)} with assets=. " * (not which.all())
        self._refuse(
            which,
            f"may be yields: they are typically {_middle(self.level[which]):.3g}, and "
            f"{cause}. A change in a yield is not a return. {others}{_YIELDS} Pass "
            "kind='prices' if they are prices, or else kind='returns'.",
        )

    def _refuse_one_assets_fields(self) -> None:
        """Volumes and an asset's several prices, under names that the reader lacks."""
        panel, remedy = self.panel, "Pass field= with the name of the close, or assets="
        leaping = self._volatility(self.step) > _WILDEST * self.level
        counts = leaping & (self.level > 1000) & self._multiples(1)
        if self.options.kind == "auto" and not counts.all():
            fault = f"are large whole numbers that leap about, as volumes do. {remedy}"
            self._refuse(counts, f"{fault} with the prices' names, or kind='prices'.")
        columns = range(len(panel.assets) if len(panel.assets) <= 7 else 0)
        for two in itertools.combinations(columns, 2):
            one, other = panel.values[:, two].T  # they agree since the last payout
            same = (one[-3:] == other[-3:]).all() and len(set(one[-3:])) == 3
            if same and (np.abs(one / other - 1) > 2e-3).any():
                fault = f"look like one asset's raw and adjusted prices. {remedy}"
                self._refuse(np.isin(columns, two), f"{fault} if they are assets.")
        for four in itertools.combinations(columns, 4):
            block = panel.values[:, four]
            if len(block := block[~np.isnan(block).any(axis=1)]) < 5:
                continue
            low, one, other, high = block[:, np.argsort(block.sum(axis=0))].T
            inside = (low <= np.minimum(one, other)) & (np.maximum(one, other) <= high)
            crossings = np.count_nonzero(np.diff(one > other))
            tight = np.median(high - low) < 5 * np.median(np.abs(np.diff(one)))
            if inside.all() and tight and crossings >= max(2, len(block) / 5):
                fault = f"look like one asset's open, high, low and close. {remedy}"
                self._refuse(np.isin(columns, four), f"{fault} if they are assets.")

    def _deposit(self, notes: Notes) -> Array:
        """The value of a deposit that earns, each period, the yield at its start."""
        panel, percent = self.panel, self.options.percent
        self._refuse(
            ~panel.percent & (percent is None and np.nanmax(self.size) < 0.25),
            "may be in percent or decimals. Pass percent=True or percent=False.",
        )
        rates = panel.values / np.where(panel.signs | (percent is not False), 100, 1)
        text = "Yearly yields, as you said. A period earns its share of the one before."
        notes.append(("Values", text))
        growth = 1 + rates / self.per_year
        return np.asarray(np.nancumprod(growth, axis=0) / growth)

    def _returns(self, kind: str, why: str, notes: Notes) -> Array:
        panel, values = self.panel, self.panel.values
        if kind == "gross":
            self.size, self.level = self.spread, self.level - 1
        percent, unit = self._unit()
        codes = CELLS["codes"] + CELLS["decimal_codes"] * (not percent.any())
        if np.nanmin(values) < -1 and (coded := np.isin(values, codes)).any():
            notes.append(("Missing", f"{panel.first(coded)} is a code for no value."))
            values = np.where(coded, np.nan, values)
        if percent.any():
            values = values / np.where(percent, 100, 1)
        if kind == "log" and (faulty := values > 100).any():
            raise InputError(f"{panel.first(faulty)} is too large for a log return.")
        if kind != "returns":
            values = np.expm1(values) if kind == "log" else values - 1
        if (faulty := values < -1).any():
            raise InputError(
                f"The return {panel.first(faulty)} is a loss of more than everything. "
                "Correct it" + ("." if percent.all() else ", or pass percent=True.")
            )
        name = "Returns" if kind == "returns" else f"{kind.capitalize()} returns"
        notes.append(("Values", f"{name}, {why}; {unit}."))
        return values

    def _unit(self) -> tuple[Flags, str]:
        """Which assets are in percent, and why. Size alone never proves percent."""
        panel, said, marked = self.panel, self.options.percent, self.panel.percent
        every = np.ones_like(marked)
        if said is not None and not said:
            return panel.signs, "as decimals, as you said, except where a cell has %"
        # A title can outlive a division by 100, so the sizes must bear it out.
        borne_out = (self.size * np.sqrt(self.per_year) > 0.5).any()
        self._refuse(
            marked & ~panel.signs & (panel.hides_percent and not (said or borne_out)),
            "are headed as percent, but are small, and the workbook may show 0.015 as "
            "1.5%. Pass percent=False if it does, or else percent=True.",
        )
        if said or marked.all():
            return every, f"in percent, as {'marked' if marked.all() else 'you said'}"
        if borne_out and HINTS["french"].search(panel.remarks):
            return every, "in percent, as in all of Kenneth French's files"
        if borne_out and HINTS["percent"].search(panel.remarks):
            return every, "in percent, as the title says"
        limit = np.where(self._multiples(0.01), _WILDEST_ROUNDED, _WILDEST)
        large = self._volatility(self.size) > limit
        large |= self.enough & self.smooth & (self.level * self.per_year > 1)
        self._refuse(
            large & ~marked,
            f"are typically {_middle(self.size[large & ~marked]):.3g} in size, with no "
            "percent sign. That is very large for returns as decimals. Pass "
            "percent=True if 1.5 means 1.5%, or percent=False if it means 150%.",
        )
        self._refuse(
            marked,
            f"are marked as percent, and those of {panel.names(~marked)} are not. Pass "
            "percent=True if all are in percent, or percent=False if only the cells "
            "with a percent sign are.",
        )
        return ~every, "as decimals, since they are of that size"
