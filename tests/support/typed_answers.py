"""What the checker and the form must both say: options, what is typed, the verdict."""

RIGHT, WRONG = "Correct.", "Not yet. No."
CLOSE = "Not yet. That is close. Round only at the end. No."
SIGN = "The size is right, but check the sign."
LARGE = "Not yet. That is 100 times too large. Write a percentage as 0.05, or as “5%”."
UNREAD = "Not yet. “{}” is not a number. Write one such as 0.125 or 12.5%."

# Each exercise's options, and for each verdict what earns it. A bar parts the boxes.
_CASES = [
    (
        {"expected": 0.0309, "percent": True, "decimals": 2},
        {
            RIGHT: [
                "3.09%",
                "3.09",
                "0.0309",
                " 3,09 % ",
                "3,090%",
                "309e-4",
                "+3.091",
            ],
            LARGE: ["309%", "309"],
            CLOSE: ["3.08", "3.10%"],
            WRONG: ["3.07", "3.11%", "0.0311", "0.0309%", "0", "1e999"],
            f"Not yet. {SIGN}": ["-3.09", "–3.09%", "−3.09"],
            UNREAD: [
                "3.09%%",
                "nan",
                "1/0",
                "٣",
                "True",
                "<img src=x>",
                "3.09 million",
            ],
        },
    ),
    (
        {"expected": 1.0091, "decimals": 2, "fields": ["Fall (€ million)"]},
        {
            RIGHT: ["1.01", "1.009", "€1.01 million", "1,01m", "€ 1.01 Million"],
            CLOSE: ["1", "1.02"],
            WRONG: ["0.98", "1.03"],
            UNREAD: ["million", "1.01 billion", "1.01 years"],
        },
    ),
    (
        {"expected": 1.0091, "atol": 0.006},
        {RIGHT: ["1.01"], CLOSE: ["1", "1.02"]},
    ),
    (
        {"expected": 0.91752, "atol": 0.0006, "percent": True},
        {RIGHT: ["91.7", "91.8"], WRONG: ["91.3", "92.2"], LARGE: ["9180%"]},
    ),
    ({"expected": 1, "atol": 0.1, "rtol": 0.1}, {RIGHT: ["1.2"], WRONG: ["1.21"]}),
    ({"expected": 0.125, "atol": 0.005}, {RIGHT: ["0.12", "0.13", "1/8"]}),
    (
        {"expected": 20.3, "decimals": 0, "fields": ["Years"]},
        {
            RIGHT: ["20", "20.3", "20 years"],
            WRONG: ["18", "21", "22"],
            UNREAD: ["2 0", "2€0", "20 1/3", "20 m"],
        },
    ),
    (
        {"expected": -1133.46, "decimals": 1},
        {RIGHT: ["−€1,133.5", "- 1 133.5", "-1133,5"], WRONG: ["-1133.7", "-1133.2"]},
    ),
    (
        {"expected": 0.00996, "significant": 2},
        {RIGHT: ["0.010", "1%", "0.00996"], WRONG: ["0.0097", "0.0102", "0.012"]},
    ),
    ({"expected": 0.001, "significant": 2}, {RIGHT: ["0.00104"], WRONG: ["0.0012"]}),
    (
        {
            "expected": [0.08, 0.163],
            "decimals": 2,
            "fields": ["Mean", "Risk"],
            "mistakes": {"That is a variance.": [0.08, 0.163**2]},
        },
        {
            RIGHT: ["8%|.16"],
            "Not yet. That is a variance.": ["0.08|0.03"],
            "Not yet. Look again at “Risk”. No.": ["0.08|0.18", "0.08|0.14"],
            f"Not yet. Look again at “Mean”. {SIGN}": ["-0.08|0.16"],
            WRONG: ["0.16|0.08"],
        },
    ),
]
TYPED = [
    (options, text.split("|"), verdict.format(text))
    for options, verdicts in _CASES
    for verdict, texts in verdicts.items()
    for text in texts
]
