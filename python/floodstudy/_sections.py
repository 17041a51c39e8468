"""The keys of each part of a study. tools/python_keywords.py writes this file."""

# The first part that has a key takes it.
SECTIONS = {
    "analysis": (
        "distributions", "return_periods", "credible_mass", "weights", "prior_weights", "location", "prior", "bounds",
        "computation", "classical", "low_outliers", "perception", "floods", "expert", "trend", "rating_error",
        "peaks_over_threshold", "pooling", "populations", "extension", "design_life", "discharges", "transfer", "allowances",
        "durations_days", "hydrograph", "damage", "protection", "posterior_draws", "references", "rating_curve",
        "plotting_positions", "accept",
    ),
    "station": (
        "id", "name", "description", "unit", "data", "attributes", "distributions", "return_periods", "credible_mass", "weights",
        "prior_weights", "location", "prior", "bounds", "computation", "classical", "low_outliers", "perception", "floods",
        "expert", "trend", "rating_error", "peaks_over_threshold", "pooling", "populations", "extension", "design_life",
        "discharges", "transfer", "allowances", "durations_days", "hydrograph", "damage", "protection", "posterior_draws",
        "references", "rating_curve", "plotting_positions", "accept", "scenarios",
    ),
    "data": (
        "path", "values", "first_year", "url", "years", "exclude", "confirmed", "format", "member", "sheet", "value_column",
        "date_column", "year_column", "month_column", "day_column", "lower_column", "upper_column", "where", "missing",
        "date_format", "decimal", "station_column", "station", "unit", "water_year_start", "months", "min_coverage",
        "interrupted_floods", "sum", "join", "factor", "lag_days",
    ),
    "report": (
        "templates", "design_return_period", "headline", "signatures", "client", "project_number", "author", "revision", "logo",
        "language", "paper", "axis",
    ),
    "top": (
        "title", "regions",
    ),
}
READ_KEYS = (
    "format", "member", "sheet", "value_column", "date_column", "year_column", "month_column", "day_column", "lower_column",
    "upper_column", "where", "missing", "date_format", "decimal", "station_column", "station", "unit", "years",
    "water_year_start", "months", "min_coverage", "interrupted_floods",
)
