using ClusterMcd.Clustering;
using static ClusterMcd.Benchmarks.Judging.Fits.Draws;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>
/// Draws a seed into awkward rows, and into any combination of options that the docs do not refuse. A new objective, scanner or
/// constraint joins here.
/// </summary>
internal static class FitGenerator
{
    /// <summary>With this many rows and a few clusters, the search runs on a sample.</summary>
    private const int RowsToSample = 10_000;

    /// <summary>Only the cases of <see cref="DrawShape"/> have more centers than this on many rows.</summary>
    private const int ManyCenters = 15;

    public static FitCase Draw(int seed)
    {
        var random = new Random(seed);
        FitCase drawn = DrawData(random);

        // These have their own source, so that they change no other case.
        drawn = DrawShape(new Random(~seed), drawn);
        drawn = DrawSearch(random, drawn);
        drawn = DrawGivenCenters(random, drawn);
        drawn = DrawRestrictions(random, drawn);

        // A search under limits solves thousands of subproblems, which takes minutes where each needs the general solver.
        if (drawn is { Limits: not null, Set: PlainBall or PlainHalfSpace, Options.Clusters: > 3 })
            drawn = drawn with { Options = drawn.Options with { Effort = Effort.Fast } };

        // With many centers, that search would use its whole budget of several seconds.
        if (drawn is { Limits: not null, Rows.Length: >= 400, Options.Clusters: > ManyCenters })
            drawn = drawn with { Options = drawn.Options with { Effort = Effort.Fast } };
        drawn = DrawScanner(random, drawn);
        return DrawEnding(random, drawn);
    }

    private static FitCase DrawData(Random random)
    {
        Objective objective = random.Pick(Enum.GetValues<Objective>());
        bool isOnSphere = objective is not (Objective.KMedians or Objective.Cosine) && random.OneIn(4);
        bool isLarge = random.OneIn(150);
        int count = isLarge ? RowsToSample : random.Pick(random.Next(2, 8), random.Next(8, 40), random.Next(20, 250));
        int columns = random.OneIn(8) && !isLarge ? random.Next(7, 60) : random.Pick(1, 2, 2, 2, 3, 3, 5);
        double[][] rows = isOnSphere ? AwkwardRows.Places(random, count) : AwkwardRows.Flat(random, count, columns);

        StoredAs storage = random.Pick(StoredAs.Doubles, StoredAs.Doubles, StoredAs.Floats, StoredAs.Nonzeros);
        if (storage == StoredAs.Floats)
            rows = Array.ConvertAll(rows, row => Array.ConvertAll(row, value => (double)(float)Math.Clamp(value, -1e38, 1e38)));
        foreach (double[] row in rows.Where(row => objective == Objective.Cosine && row.All(value => value == 0)))
            row[random.Next(row.Length)] = 1;

        bool isNearCount = count < 40 && random.OneIn(5);
        int k = isNearCount ? Math.Max(1, count - random.Next(3)) : random.Next(1, Math.Min(count, isLarge ? 4 : 14) + 1);
        double[]? weights = objective != Objective.KCenter && random.OneIn(3) ? AwkwardRows.Weights(random, count) : null;
        var options = new ClusteringOptions
        {
            Clusters = k,
            Objective = objective,
            Space = isOnSphere ? Space.Sphere : Space.Flat,
            Seed = random.Next(1, 100),
            Threads = 1,
        };
        var drawn = new FitCase(rows, options) { StoredAs = storage, Weights = weights };

        // More clusters than distinct rows are refused, which a few cases should show.
        return random.OneIn(15) ? drawn : drawn with { Options = options with { Clusters = drawn.CountDistinctRows(k) } };
    }

    /// <summary>Gives a few cases empty columns, or enough centers for truncated arcs, batches and pivots.</summary>
    private static FitCase DrawShape(Random random, FitCase drawn)
    {
        ClusteringOptions options = drawn.Options;
        if (options.Space == Space.Flat && random.OneIn(20))
        {
            int empty = drawn.Rows.Length < 250 ? random.Pick(1, 3, 150) : 1;
            return drawn with { Rows = Array.ConvertAll(drawn.Rows, row => (double[])[0, .. row, .. new double[empty]]) };
        }

        if (!random.OneIn(50) || options.Objective == Objective.Cosine)
            return drawn;
        (int count, int k) = random.OneIn(8) ? (1200, 520) : (random.Next(400, 1500), random.Next(ManyCenters + 1, 40));
        double[][] rows = options.Space == Space.Sphere
            ? AwkwardRows.Places(random, count)
            : AwkwardRows.Flat(random, count, random.Pick(1, 2, 3, 30));
        double[]? weights = drawn.Weights is null ? null : AwkwardRows.Weights(random, count);
        var many = new FitCase(rows, options) { Weights = weights };
        return many with { Options = options with { Clusters = many.CountDistinctRows(k) } };
    }

    private static FitCase DrawSearch(Random random, FitCase drawn)
    {
        bool isBaseline = random.OneIn(12);
        bool isThorough = drawn.Rows.Length < 40 && drawn.Options.Clusters < 6 && random.OneIn(25);
        ClusteringOptions options = drawn.Options with
        {
            Effort = isThorough ? Effort.Thorough : random.Pick(Effort.Fast, Effort.Fast, Effort.Default),
            Algorithm = isBaseline ? random.Pick(Algorithm.Lloyd, Algorithm.Hartigan) : Algorithm.Mcd,
            Starts = isBaseline ? random.Next(1, 4) : 1,
            Mu = random.OneIn(8) ? random.Pick(0, 0.1) : double.PositiveInfinity,
        };
        return drawn with { Options = options };
    }

    private static FitCase DrawGivenCenters(Random random, FitCase drawn)
    {
        // A center between two rows makes ties, and one that is given twice makes many.
        double[] DrawCenter()
        {
            double[] row = random.Pick(drawn.Rows);
            double[] between = Points.Between(row, random.Pick(drawn.Rows), 0.5);
            return random.OneIn(2) || between.All(value => value == 0) ? row : between;
        }

        int k = drawn.Options.Clusters;
        int fixedCount = random.OneIn(5) ? random.Next(1, Math.Min(k, 3) + 1) : 0;
        int initialCount = random.OneIn(4) ? random.Pick(k - fixedCount, random.Next(k - fixedCount + 1)) : 0;
        ClusteringOptions options = drawn.Options with
        {
            FixedCenters = fixedCount > 0 ? Many(fixedCount, DrawCenter) : null,
            InitialCenters = initialCount > 0 ? Many(initialCount, DrawCenter) : null,
        };
        return drawn with { Options = options };
    }

    private static FitCase DrawRestrictions(Random random, FitCase drawn)
    {
        ClusteringOptions options = drawn.Options;
        bool takesSets =
            options.Space == Space.Flat && options.Objective != Objective.Cosine && drawn.FixedCount < options.Clusters;
        if (takesSets && random.OneIn(5))
            drawn = drawn with { Set = DrawSet(random, drawn.Rows), SetHoldsOneCenter = random.OneIn(4) };
        if (options.Objective == Objective.KCenter)
            return drawn;
        if (options.Algorithm == Algorithm.Mcd && random.OneIn(4))
            drawn = drawn with { Limits = DrawLimits(random, drawn.Rows.Length, options.Clusters) };
        if (drawn.Limits?.Kind == LimitKind.EqualSizes)
            return drawn;

        // The distance between two rows puts a row just on the border whenever a center lies on the other.
        double distance = new PlainObjective(options).Distance(random.Pick(drawn.Rows), random.Pick(drawn.Rows));
        bool hasOutliers = distance > 0 && random.OneIn(4);
        return hasOutliers ? drawn with { Options = options with { OutlierDistance = distance * random.Pick(1, 0.5) } } : drawn;
    }

    private static PlainSet DrawSet(Random random, double[][] rows)
    {
        double[] one = random.Pick(rows);
        double[] other = random.Pick(rows);
        double distance = Points.Distance(one, other);

        // Other sets go through the general solver, which is slow on many rows or columns.
        if (rows.Length > 40 || one.Length > 5 || distance == 0 || !random.OneIn(3))
            return new PlainBox([.. one.Zip(other, Math.Min)], [.. one.Zip(other, Math.Max)]);
        if (random.OneIn(2))
            return new PlainBall(one, distance);
        double[] normal = Many(one.Length, () => random.Pick(-2.0, -1, 1, 3));
        return new PlainHalfSpace(normal, Points.Dot(normal, one));
    }

    private static PlantedLimits DrawLimits(Random random, int count, int k)
    {
        LimitKind kind = random.Pick(Enum.GetValues<LimitKind>());
        bool differsByCenter = kind != LimitKind.EqualSizes && random.OneIn(4);
        int[] labels = [.. Enumerable.Range(0, count).Select(row => differsByCenter ? random.Next(k) : row % k)];
        double[] loads = kind == LimitKind.Capacity ? AwkwardRows.Loads(random, count) : Many(count, () => 1.0);
        return new(kind, labels, loads, random.Pick(0.01, 0.05, 0.3, 2), HasLow: random.OneIn(2), differsByCenter);
    }

    private static FitCase DrawScanner(Random random, FitCase drawn)
    {
        ClusteringOptions options = drawn.Options;
        bool staysSparse =
            options is { Objective: Objective.KMeans or Objective.Cosine, Space: Space.Flat, Algorithm: Algorithm.Mcd }
            && drawn is { StoredAs: StoredAs.Nonzeros, Set: null, Limits: null };
        bool isSparse = staysSparse && !random.OneIn(5);
        ScannerChoice scanner = isSparse
            ? ScannerChoice.Sparse
            : random.Pick(ScannerChoice.Chosen, ScannerChoice.Tiles, ScannerChoice.Shortlists);
        return drawn with { Scanner = scanner };
    }

    /// <summary>Draws what ends a fit early, and what follows it: further values of k, or a proof.</summary>
    private static FitCase DrawEnding(Random random, FitCase drawn)
    {
        ClusteringOptions options = drawn.Options;
        bool hasBound = options.Objective is not (Objective.KCenter or Objective.Cosine);
        bool isProved = hasBound && random.OneIn(drawn.Rows.Length <= BoundJudge.MostRowsToEnumerate ? 5 : 40);

        // No bound is reported above the fit's own cost, so only a poor fit lets a false one show.
        if (random.OneIn(isProved ? 2 : 15))
            options = options with { MaxIterations = isProved ? 0 : random.Next(5) };
        options = options with
        {
            ProofTime = isProved ? TimeSpan.FromSeconds(0.02) : null,
            Tolerance = random.OneIn(25) ? 1e-3 : 0,
            TimeLimit = random.OneIn(40) ? TimeSpan.Zero : null,
        };
        // Limits for single centers are planted for one k.
        bool takesRange = drawn.Limits is not { DiffersByCenter: true } && options.Effort != Effort.Thorough;
        bool isRange = takesRange && random.OneIn(25);
        return drawn with
        {
            Options = options,
            MostClusters = isRange ? options.Clusters + random.Next(1, 3) : null,
            CancelAtCheck = random.OneIn(12) ? (int)random.LogUniform(1, 2000) : null,
        };
    }
}
