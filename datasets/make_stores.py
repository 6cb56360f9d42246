#!/usr/bin/env python3
"""Writes stores.csv: made-up stores around a few towns and in the countryside between them, each with its weekly pallets."""
import random
from pathlib import Path

# Latitude, longitude, spread in degrees, and the number of stores.
TOWNS = [(48.85, 2.35, 0.3, 130), (45.75, 4.85, 0.3, 55), (43.6, 5.3, 0.25, 40), (44.8, -0.4, 0.3, 35), (50.4, 3.0, 0.2, 30), (46.9, 2.5, 1.5, 110)]

random.seed(1)
lines = ["store,lat,lon,pallets"]
for latitude, longitude, spread, count in TOWNS:
    for _ in range(count):
        place = f"{random.gauss(latitude, spread):.3f},{random.gauss(longitude, 1.4 * spread):.3f}"
        lines.append(f"S{len(lines):03},{place},{1 + int(random.lognormvariate(2, 0.6))}")
Path(__file__).with_name("stores.csv").write_text("\n".join(lines) + "\n")
