"""The constants that decide a finding, its kind or its wording.

"Tuned" means chosen on the simulated designs of docs/validation.md and docs/dating.md, whose figures therefore flatter
it a little. A "convention" was not fitted to anything.
"""

import math

# Divisors of the significance level.
SECOND_LOOK = 2  # without a relation, a change and a departure are two more looks at unrelated series: Bonferroni
TRACE_TEST_ALONE = 2  # Doornik's p-value assumes that the series drift. Tuned to keep the size if they do not
SIDE_IS_RELATED = 5  # to rule out an onset or a breakdown. Tuned

STATIONARY_SERIES_LEVEL = 0.05 / 3  # Bonferroni, for the largest of three ratios
SLOWEST_SPEED_LEVEL = 0.05  # draws adjust as slowly as this level does not reject. Convention

# In standard deviations of the standardised likelihood ratios. All tuned.
WEIGHTS_HEAD_START = 0.3  # new weights show only as the common trends wander off, so they are the hardest to see
# A step in the level, one in the whole relation, two steps, five, and a drift. The others must not dilute the first.
SEARCH_HANDICAPS = (0.0, 0.5, 0.7, 0.9, 0.7)
JUMP_HANDICAP = 0.8

# On the scale of Schwarz's criterion.
CLEAR_KIND = 0.5  # the lead that it takes to name a kind. Tuned
CLEAR_PACE = 2.0  # and a pace: "positive evidence", by convention
SPEED_BONUS = 2 * math.log(3)  # equal prior odds: level and weights each have some three models, the speed one
LATER_STEP_PARAMETERS = 1.0  # the date of a step that came later counts as one. Convention
CLEAR_FURTHER_STEP = 10.0  # "very strong evidence", by convention, which also pays for the search of its date
CLEAR_CHANGE_ELSEWHERE = 16.0  # against no change: beyond what a search of unchanged data gives. Tuned
CLEAR_LEAD_ELSEWHERE = 10.6  # over the given date, which then lies outside the 99% interval (Hansen, 2000)

# Half-widths by which the mean gap must have moved before a new level and a new speed count as a change of level. Both
# tuned. A search has no draws for its interval, which leaves out β's error and is not the same ruler.
CLEAR_SHIFT_AT_GIVEN_DATE, CLEAR_SHIFT_AT_FOUND_DATE = 2.0, 1.5

# p-values of a jump of the gap in one row. Conventions.
JUMP_SETTLES_DATE, JUMP_OVERRULES_DATE = 0.02, 0.005

# What a sentence mentions. Conventions.
WEAKLY_SHOWN = 0.2  # a relation with a larger p-value is "not shown"
NOTABLE_RATIO = 1.25  # of two half-lives or two sizes of shocks, either way
NOTABLE_JUMP = 6  # a first move of so many usual shocks
SHORT_BASELINE = 40  # rows
