"""One table of entries, which the markers in Python and in JavaScript both answer."""

import random

from asrs import practice

SHARE = practice.number("What share?", 3 / 4, mistakes={1 / 3: "A third."})
THIRDS = practice.number("What share?", 2 / 3)
TIE = practice.number("What share?", 3 / 16)
LOSS = practice.number("What change?", -1.25, digits=2)
MEAN = practice.number("What mean?", 1.024)
COUNT = practice.number("How many?", 1024, digits=0, mistakes={1023: "One short."})
ROUNDED = practice.number("How many seconds?", 23.4, digits=0)
PERCENT = practice.number("What percentage is lost?", 12.5, digits=1)
QUANTILE = practice.number("What is the 95% quantile, or 95th percentile?", 0.75)
ZERO = practice.number("What is left?", 0)
SLOT = practice.number("What is the probability that slot 1 is full?", 37 / 60)
ARROWS = practice.number("How many retrieval arrows does it have?", 80, digits=0)
STOCK = practice.number(
    "What is the mean stock?",
    78 / 35,
    unit="pallets",
    steps={"What is P(0)?": 8 / 35, "What is the mean wait, in hours?": (2, 1)},
)
TRIP = practice.number("What is the mean trip?", 27.4569, digits=1, unit="s")
RATE = practice.number("How many breakdowns are there?", 6 / 19, unit="per hour")
POINT = practice.number("What is the least reorder point?", 163, digits=0)
MULTIPLE = practice.number("What is the rate?", 2 / 3, unit="μ")
LOST = practice.number("How much is lost?", 12.5, digits=1, unit="%")
FACTOR = practice.number("By what factor does it fall?", 4.37, digits=1)
CHOICE = practice.choice("Which?", right="a", because="So.", wrong={"b": "No."})

TABLE = [
    (SHARE, "right", ["3/4", "0.75", "0,75", "75%", ".75", "0.750", "0,750", "+0.75"]),
    (SHARE, "right", [" 3 / 4 ", "75 %", "75\u202f%", "7.5e-1", "1,5/2", "750/1,000"]),
    (SHARE, "mistake", ["1/3", "0.333", "33,3%", "0.33"]),
    (SHARE, "right", ["1-0.25", "3/4/1", "0.75\n", "¾", "3÷4", "1 - 25%", "3*2**-2"]),
    (SHARE, "right", ["1-2^-2", "1+-2^-2", "-2^2+4.75", "2^3^0*3/8", "3(1/4)", "=.75"]),
    (SHARE, "right", ["√9/4", "sqrt(9/16)", "exp(ln(0.75))", "30%/40%", "[1+2]·.25"]),
    (SHARE, "right", ["75 per cent", "0.75.", "≈0.75", "(100-25)%", "1-0.5²"]),
    (SHARE, "close", ["0.751", "0.8", "75", "0.75%", "8e-1"]),
    (SHARE, "wrong", ["-0.75", "0.76", "1", "0", "4/3", "9e99/1e-99", "2²", "1 1/2"]),
    (SHARE, "unit", ["0.75 s", "0.75 per hour", "0.75μ", "0.75k", "3/4 pallets"]),
    (SHARE, "unread", ["", " ", "abc", "1/0", "0/0", "1/0,0", "0.7.5", "%", "p="]),
    (SHARE, "unread", ["nan", "Infinity", "1e999", "1_0", "٠.٧٥", "0 75", "(3/4"]),
    (SHARE, "unread", ["<b>0.75</b>", "--0.75", "7" * 100_000, "1,2,3", ".", "75%%"]),
    (SHARE, "unread", ["9^9^9^9", "1^9^9^9", "2^1000", "exp(999)", "1e300*1e300"]),
    (SHARE, "unread", ["0^-1", "(-8)^(1/3)", "sqrt(-1)", "ln(0)", "(" * 80, "3/4)"]),
    (SHARE, "unread", ["0.75 or 0.8", "0.5=0.75", "1-p=0.75", "2p=0.75", "p<0.75"]),
    (SHARE, "unread", ["float(0.75)", "Math.abs(0.75)", "0.75;1", "0.75 😀"]),
    (
        SLOT,
        "right",
        ["０．６１７", "61.7％", "6.17 x 10^-1", "6.17*10^-1", "３７／６０"],
    ),
    (SLOT, "right", ["6.17×10⁻¹", "6,17 X 10^(-1)", "０。６１７\u3000", "61 2/3 %"]),
    (SLOT, "right", ["P(slot 1 full) = 0.617", "p₁ = 37/60 ≈ 0.617", "185/3%"]),
    (SLOT, "right", ["P(n = 0) = 0.617", "P₁(1, 3) = 0.617", "P(n ≥ r+1) = .617"]),
    (SLOT, "close", ["61.7", "62", "61.67", "6.2 x 10^-1"]),
    (SLOT, "wrong", ["6.17", "617", "6.17 x 10^-2", "50"]),
    (ARROWS, "right", ["5*2^4", "5 x 16", "5·2⁴", "80 arrows", "80 retrieval arrows"]),
    (ARROWS, "unit", ["80 states"]),
    (STOCK, "right", ["2 8/35", "2+8/35", "2 8/35 pallets", "E[n] = 2.229"]),
    (STOCK, "wrong", ["28/35", "2*8/35", "-2 8/35"]),
    (STOCK, "unit", ["2.229 slots", "222.9%", "2.229 pallets per hour"]),
    (TRIP, "right", ["27.5 s", "27.5s", "27.5 Seconds", "27,5 sec.", "27.5秒"]),
    (TRIP, "right", ["27.5 (s)", "t = 27.5 s", "t (s) = 27.5", "h = 27.5"]),
    (TRIP, "unit", ["27.5 min", "27.5 ms", "27.5 m", "27.5 h", "27.5分", "27.5/s"]),
    (TRIP, "unit", ["27.5 s^-1", "27.5 μs", "t (min) = 27.5", "minutes = 27.5"]),
    (TRIP, "unread", ["27.5 min = 27.5", "1 min 27.5 s", "27.5 s^2", "min 27.5"]),
    (RATE, "right", ["0.316 per hour", "0.316/h", "0.316 h⁻¹", "6/19 an hour"]),
    (RATE, "right", ["0.316 breakdowns per hour", "0.316 breakdowns"]),
    (RATE, "unit", ["0.316 hours", "0.316 per minute", "0.316 min/h"]),
    (POINT, "right", ["r=163", "ｒ＝１６３", "r* = 163", "min r = 163", "163 pallets"]),
    (POINT, "wrong", ["r=162"]),
    (MULTIPLE, "right", ["2μ/3", "2/3", "2/3 μ", "(2/3)µ", "2*mu/3", "0.667μ"]),
    (MULTIPLE, "right", ["μ - μ/3", "μ x 2/3", "2u/3"]),
    (MULTIPLE, "close", ["0.67 μ"]),
    (MULTIPLE, "wrong", ["μ", "3μ/2"]),
    (MULTIPLE, "unit", ["2/(3μ)", "2μ²/3", "2/3/μ", "2/3 λ", "0.667 per hour"]),
    (MULTIPLE, "unread", ["1-μ/3", "2λ/3", "2^μ/3"]),
    (LOST, "right", ["12.5", "12.5%", "12½ percent"]),
    (LOST, "close", ["0.125"]),
    (LOST, "wrong", ["1250%"]),
    (FACTOR, "right", ["4.4 times", "4.4x", "4.4×"]),
    (THIRDS, "right", ["2/3", "0.667", "0.6667", "66.7%", "0.666666666666666666667"]),
    (THIRDS, "close", ["0.67", "0.7", "67%", "0.666"]),
    (THIRDS, "wrong", ["0.670", "0.66", "1", "7/10"]),
    (TIE, "right", ["0.187", "0.188", "0.1875"]),
    (LOSS, "right", ["-1.25", "\u22121.25", "\u2013 1,25", "-5/4"]),
    (LOSS, "wrong", ["1.25"]),
    (MEAN, "right", ["1,024", "1.024"]),
    (MEAN, "wrong", ["1024", "1,000", "1 024"]),
    (COUNT, "right", ["1024", "1,024", "1 024", "1\u00a0024", "1,024.0", "2048/2"]),
    (COUNT, "right", ["2 048/2", "1023 100/200 + .5"]),
    (COUNT, "mistake", ["1023", "1,023"]),
    (COUNT, "wrong", ["1025", "1024.3", "1.024", "1,000", "1,024,000"]),
    (ROUNDED, "right", ["23", "23.4"]),
    (ROUNDED, "wrong", ["24", "22"]),
    (PERCENT, "right", ["12.5", "12.5%", "12,5 %"]),
    (PERCENT, "close", ["13%"]),
    (PERCENT, "unread", ["12.5%%"]),
    (QUANTILE, "close", ["0.75%"]),
    (ZERO, "right", ["0", "-0", "0,000", "0/5"]),
    (ZERO, "wrong", ["0.001"]),
    (CHOICE, "right", ["a"]),
    (CHOICE, "wrong", ["b"]),
    (CHOICE, "unread", ["", "an option since reworded"]),
]
CASES = [
    (question.content, entry, verdict)
    for question, verdict, entries in TABLE
    for entry in entries
]


def random_cases(count, seed=0):
    """Return entries made by cutting and splicing those of the table."""
    chance, short = random.Random(seed), [case for case in CASES if len(case[1]) < 30]
    cases = []
    for _ in range(count):
        question, entry, _ = chance.choice(short)
        for _ in range(chance.randint(0, 3)):
            other, cut = chance.choice(short)[1], chance.randint(0, len(entry))
            start = chance.randint(0, len(other))
            piece = chance.choice(
                [other[start : start + 3], chance.choice("0123456789+-*/^ ,.%()")]
            )
            entry = entry[:cut] + piece + entry[cut + chance.randint(0, 1) :]
        cases.append((chance.choice([question] * 3 + [chance.choice(short)[0]]), entry))
    return cases


# Readers hold answers in this form, on the site and beside notebooks. Keep it open.
STORED = {
    "version": 1,
    "answers": {
        "share": {"entry": "３/４", "verdict": "right", "steps": []},
        "stock": {"entry": "7", "verdict": "wrong", "steps": ["8/35", ""]},
        "choice": {"entry": "a", "verdict": "right", "steps": []},
    },
}
