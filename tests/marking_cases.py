"""One table of entries, which the markers in Python and in JavaScript both answer."""

import math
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
    mistakes={26 / 9: "A factor is missing."},
    unit="pallets",
    steps={"What is P(0)?": 8 / 35, "What is the mean wait, in hours?": (2, 1)},
)
TRIP = practice.number("What is the mean trip?", 27.4569, digits=1, unit="s")
RATE = practice.number("How many breakdowns are there?", 6 / 19, unit="per hour")
POINT = practice.number("What is the least reorder point?", 163, digits=0)
MULTIPLE = practice.number("What is the rate?", 2 / 3, unit="μ")
LOST = practice.number("How much is lost?", 12.5, digits=1, unit="%")
FACTOR = practice.number("By what factor does it fall?", 4.37, digits=1)
EMPTY = practice.number("For how long is it empty?", 4 * math.exp(-2), digits=2)
FULL = practice.number("What is the probability?", 0.4, 2, {2 / 3: "A ratio."})
RATIO = practice.number("What is the ratio z₁/z₀?", 24 / 67)
TERM = practice.number("For the state (1, 0), what multiplies z₁?", 2 / 9)
FLOW = practice.number("What multiplies π(11100) in the flow?", 1 / 3)
WHICH = practice.number("Which slot is full most often?", 3, digits=0)
LARGEST = practice.number("What is the largest r for which it works?", 2, digits=0)
POWER = practice.number("What is k?", 30.103, digits=0)
ERLANG = practice.number("There are 2 requests an hour. What share is lost?", 9 / 17)
NEEDED = practice.number("There are 2 an hour. How many slots are needed?", 9, digits=0)
THROUGHPUT = practice.number("There are 2 an hour. What is the throughput?", 1.5)
MIXED = practice.number("What is the chance?", (math.exp(-1) + math.exp(-3)) / 2)
MOST = practice.number("What share?", 0.8, digits=2)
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
    (EMPTY, "right", ["4e^-2", "4/e^2", "4e⁻²", "4 x e^{-2}", "4/e/e", "4e^-1/e"]),
    (EMPTY, "right", ["(2/e)^2", "4e^-2 = 0.54", "4*e^-2 (0.54)", "4e^-1e^-1"]),
    (EMPTY, "wrong", ["4e-2", "4e^2", "4e^-1", "4/e", "e", "e-2"]),
    (EMPTY, "unit", ["4/e^2 pallets", "4/e pallets", "0.54 each"]),
    (EMPTY, "unread", ["e^-2+e^-2 = 0.54", "e^999"]),
    (MIXED, "right", ["(e^-1+e^-3)/2"]),
    (MOST, "right", ["0.8 (80%)", "about 0.8"]),
    (SLOT, "right", ["37/60 (0.617)", "37/60(≈0.617)", "0.617 (62%)", "61.7% (37/60)"]),
    (SLOT, "right", ["0·617", "61·7%", "1-0·383", "6·17 x 10^-1", "p = 0·617"]),
    (SLOT, "right", ["0.6166...", "0.616…", "37/60 = 0.6166...", "61.66...%"]),
    (SLOT, "right", ["61.7 Percent", "61.7 PER CENT.", "about 0.617", "Approx. .617"]),
    (SLOT, "close", ["0.616", "about 0.62", "0.6..."]),
    (SLOT, "wrong", ["37/60 (0.5)", "0.5 (0.617)", "0.6(0.617)", "0.617(0.617)"]),
    (SLOT, "unread", ["0.6...17", "0.5 or about 0.617", "about", "p ≥ 0.617", "§"]),
    (SHARE, "close", ["0.7..."]),
    (THIRDS, "right", ["0.666..."]),
    (LOSS, "right", ["-1·25", "about -1.25"]),
    (FULL, "right", ["0.4 (40%)", "λ/(λ+μ) = 0.4", "ρ/(1+ρ) = 2/5 = 0.4", "2·1/5"]),
    (FULL, "mistake", ["1·2/3", "λ/μ = 2/3", "0.667 (2/3)"]),
    (FULL, "wrong", ["0.8-0.4(0.4)", "0.7", "λ/(λ+μ) = 0.6"]),
    (FULL, "unread", ["λ/(λ+μ)", "λ/(λ+μ) = 3/5 = 0.4", "p/2 = 0.4", "λ/(λ+ = 0.4"]),
    (POWER, "wrong", ["30·2"]),
    (RATIO, "right", ["z1/z0 = 24/67", "z₁/z₀ = 0.358", "z_1 / z_0 ≈ 0.358"]),
    (TERM, "right", ["2/9 z1", "2z₁/9", "(2/9)*z_1", "0.222 x z1", "2/9"]),
    (TERM, "unit", ["2/(9 z1)", "2/9 μ"]),
    (TERM, "unread", ["2/9 z0", "2/9 z10", "2/9 + z1"]),
    (FLOW, "right", ["π(11100)/3", "1/3 pi(11100)"]),
    (FLOW, "unread", ["π(10100)/3"]),
    (POINT, "right", ["r ≥ 163", "r >= 163", "≥163", "at least 163 pallets"]),
    (POINT, "wrong", ["r ≥ 162"]),
    (POINT, "unread", ["r ≤ 163", "r > 163", "at most 163", "r+1 = 163", "slot 163"]),
    (LARGEST, "right", ["r ≤ 2", "r <= 2", "at most 2"]),
    (LARGEST, "unread", ["r ≥ 2", "the 2"]),
    (WHICH, "right", ["slot 3", "Slot 3.", "slot = 3", "slot1 = 3"]),
    (WHICH, "wrong", ["slot 1"]),
    (WHICH, "unread", ["step 3", "slot 1 or slot 3", "slot ≥ 3"]),
    (TRIP, "right", ["27.5 s per trip", "27.5 seconds/trip", "about 27.5 s"]),
    (TRIP, "unit", ["27.5 min per trip", "27.5 s per hour", "27.5 per trip"]),
    (TRIP, "unread", ["27.5 min/trip = 27.5"]),
    (RATE, "right", ["0.316 times per hour", "0.316 times an hour"]),
    (RATE, "unit", ["0.316 times per day", "0.316 times"]),
    (STOCK, "right", ["78/35 (2.229) pallets", "2.2285... pallets"]),
    (STOCK, "mistake", ["2.889", "2.89", "2.9"]),
    (STOCK, "wrong", ["3", "2(2.229)"]),
    (ERLANG, "unit", ["0.529 per hour"]),
    (NEEDED, "right", ["m ≥ 9", "9 slots"]),
    (NEEDED, "unit", ["9 per hour", "9 slots per hour"]),
    (THROUGHPUT, "right", ["1.5 per hour"]),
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
