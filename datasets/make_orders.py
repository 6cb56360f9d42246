#!/usr/bin/env python3
"""Writes orders.csv: a made-up log of one year's orders, from customers who lapsed, who buy now and then, and who buy all the time."""
import random
from datetime import date, timedelta
from pathlib import Path

# The number of customers, their typical orders, the typical amount of one, and the typical days since the last.
KINDS = [(90, 1.3, 25, 220), (50, 6, 60, 35), (20, 25, 180, 4)]
END = date(2025, 12, 31)

random.seed(1)
kinds = [kind for kind in KINDS for _ in range(kind[0])]
random.shuffle(kinds)
orders = []
for customer, (_, count, amount, lapse) in enumerate(kinds, 1):
    last = min(360, round(lapse * random.lognormvariate(0, 0.3)))
    earlier = [random.randint(last, 364) for _ in range(max(1, round(count * random.lognormvariate(0, 0.25))) - 1)]
    orders += [(END - timedelta(days), f"C{customer:03}", amount * random.lognormvariate(0, 0.4)) for days in [last, *earlier]]
lines = ["customer,day,amount", *(f"{customer},{day},{amount:.2f}" for day, customer, amount in sorted(orders))]
Path(__file__).with_name("orders.csv").write_text("\n".join(lines) + "\n")
