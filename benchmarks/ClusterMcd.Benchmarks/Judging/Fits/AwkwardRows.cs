using static ClusterMcd.Benchmarks.Judging.Fits.Draws;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>Draws rows of a plain shape, and then gives them the flaws that real tables have.</summary>
internal static class AwkwardRows
{
    private static readonly Action<Random, double[][]>[] FlatFlaws =
    [
        AddDuplicates,
        AddTwins,
        AddTwins,
        AddOffset,
        Rescale,
        UseUnlikeUnits,
        MakeColumnConstant,
        AddMissingCode,
    ];

    public static double[][] Flat(Random random, int count, int columns)
    {
        double[][] means = Many(random.Next(1, 8), () => Many(columns, () => 6 * random.Normal()));
        Func<double[]> drawRow = random.Pick<Func<double[]>>(
            () => Many(columns, random.Normal),
            () => Array.ConvertAll(random.Pick(means), mean => Math.Round(mean + random.Normal(), 2)),
            () => Many(columns, () => (double)random.Next(4)),
            () => Many(columns, () => 0.1 * random.Next(4) + 0.1 * random.Next(4) - 0.1 * random.Next(2)),
            () => Many(columns, () => Math.Exp(3 * random.Normal())),
            () => Many(columns, () => random.OneIn(3) ? Math.Ceiling(9 * random.NextDouble()) / 3 : 0)
        );
        double[][] rows = Many(count, drawRow);
        for (int flaws = random.Next(4); flaws > 0; flaws--)
            random.Pick(FlatFlaws)(random, rows);
        return rows;
    }

    /// <summary>Latitudes and longitudes: of one town, of a region, of the whole globe, or of its poles and antipodes.</summary>
    public static double[][] Places(Random random, int count)
    {
        double[] middle = [random.Pick(0, 48.85, -33.9, 89.9), random.Pick(0, 2.35, 179.99, -74)];
        double reach = random.Pick(0.01, 3, 40);
        Func<double[]> drawPlace = random.Pick<Func<double[]>>(
            () => Array.ConvertAll(middle, degrees => Math.Round(degrees + reach * random.Normal(), 4)),
            () => Array.ConvertAll(middle, degrees => degrees + 0.1 * random.Next(4) + 0.1 * random.Next(4)),
            () => [double.RadiansToDegrees(Math.Asin(random.Uniform(-1, 1))), random.Uniform(-180, 180)],
            () => [45.0 * random.Next(-2, 3), 45.0 * random.Next(-4, 9)]
        );
        double[][] places = Many(count, drawPlace);
        if (random.OneIn(3))
            AddTwins(random, places);
        if (random.OneIn(5))
            AddDuplicates(random, places);
        if (random.OneIn(5))
            places[0] = [-places[^1][0], places[^1][1] + (places[^1][1] > 0 ? -180 : 180)];
        foreach (double[] place in places)
        {
            place[0] = Math.Clamp(place[0], -90, 90);
            place[1] = Math.Clamp(place[1], -180, 360);
        }

        return places;
    }

    /// <summary>
    /// Weights that are whole, nearly even, or many orders of magnitude apart. Some may be 0, but not the first.
    /// </summary>
    public static double[] Weights(Random random, int count)
    {
        Func<double> drawWeight = random.Pick<Func<double>>(
            () => random.Next(1, 5),
            () => random.Uniform(0.1, 2),
            () => Math.Exp(3 * random.Normal()),
            () => random.OneIn(6) ? 1e9 : 1
        );
        bool hasZeros = random.OneIn(2);
        return [drawWeight(), .. Many(count - 1, () => hasZeros && random.OneIn(5) ? 0 : drawWeight())];
    }

    /// <summary>Loads that are whole, in tenths, uniform, or of very different sizes.</summary>
    public static double[] Loads(Random random, int count) =>
        Many(
            count,
            random.Pick<Func<double>>(
                () => random.Next(30),
                () => 0.1 * random.Next(4),
                random.NextDouble,
                () => Math.Exp(random.Normal()),
                () => random.LogUniform(1e-12, 1) + 0.01 * random.Next(2)
            )
        );

    private static void AddDuplicates(Random random, double[][] rows)
    {
        for (int copies = random.Next(rows.Length); copies >= 0; copies--)
            rows[random.Next(rows.Length)] = [.. random.Pick(rows)];
    }

    /// <summary>
    /// Makes some rows copies of others that differ in the last bit, by a rounding to float, or in a late decimal.
    /// </summary>
    private static void AddTwins(Random random, double[][] rows)
    {
        double share = random.LogUniform(1e-15, 1e-6);
        Func<double, double> nudge = random.Pick<Func<double, double>>(
            value => value == 0 ? 0 : random.Pick(Math.BitDecrement(value), value, Math.BitIncrement(value)),
            value => Math.Abs(value) < float.MaxValue && random.OneIn(2) ? (float)value : value,
            value => value + 1e-7 * random.Next(3),
            value => value * (1 + share * random.Next(-2, 3))
        );
        double[][] originals = rows[..random.Next(1, rows.Length + 1)];
        for (int row = 0; row < rows.Length; row++)
        {
            if (!random.OneIn(3))
                rows[row] = [.. random.Pick(originals).Select(nudge)];
        }
    }

    private static void AddOffset(Random random, double[][] rows)
    {
        double[] offsets = Many(rows[0].Length, () => random.Pick(0, 2024, -1e6, 1.7e9, 1e12));
        Change(rows, (value, column) => value + offsets[column]);
    }

    private static void Rescale(Random random, double[][] rows)
    {
        double factor = random.Pick(1e-30, 1e-9, 1e-4, 1e7, 1e20);
        Change(rows, (value, _) => value * factor);
    }

    private static void UseUnlikeUnits(Random random, double[][] rows)
    {
        double[] units = Many(rows[0].Length, () => random.Pick(1e-3, 1, 1, 1e2, 1e5));
        Change(rows, (value, column) => value * units[column]);
    }

    private static void MakeColumnConstant(Random random, double[][] rows)
    {
        int chosen = random.Next(rows[0].Length);
        double constant = random.Pick(0, 0.1, 2024, 1.7e12, 1.7e15);
        Change(rows, (value, column) => column == chosen ? constant : value);
    }

    private static void AddMissingCode(Random random, double[][] rows)
    {
        int column = random.Next(rows[0].Length);
        for (int cells = random.Pick(1, 1, 3); cells > 0; cells--)
            random.Pick(rows)[column] = 999_999_999;
    }

    private static void Change(double[][] rows, Func<double, int, double> change)
    {
        for (int row = 0; row < rows.Length; row++)
            rows[row] = [.. rows[row].Select(change)];
    }
}
