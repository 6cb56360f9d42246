using ClusterMcd.Clustering;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>Draws the cases of <see cref="FitGenerator"/> as ovals, free shapes or a choice of shape.</summary>
internal static class ShapeGenerator
{
    /// <summary>The search for ovals takes seconds with more clusters than this.</summary>
    private const int MostSearchedClusters = 15;

    public static FitCase Draw(int seed)
    {
        var random = new Random(seed ^ 0x5A5A5A5A);
        Shape shape = random.Pick(Shape.Oval, Shape.Oval, Shape.Free, Shape.Auto);
        FitCase drawn = FitGenerator.Draw(seed);

        // A choice of shape goes with every option, and stays round where it must.
        if (shape != Shape.Auto || !random.OneIn(4))
            drawn = WithoutWhatNeedsRoundClusters(drawn);
        if (shape == Shape.Oval)
            drawn = AsNormalDistributions(drawn);

        ClusteringOptions options = drawn.Options with { Shape = shape };
        if (options.Clusters > MostSearchedClusters)
            options = options with { Effort = Effort.Fast };
        bool becomesRange = drawn.Limits is null && options.Effort != Effort.Thorough && random.OneIn(8);
        return drawn with { Options = options, MostClusters = becomesRange ? options.Clusters + 2 : drawn.MostClusters };
    }

    private static FitCase WithoutWhatNeedsRoundClusters(FitCase drawn)
    {
        ClusteringOptions options = drawn.Options with
        {
            Objective = drawn.Options.Objective == Objective.KCenter ? Objective.KMeans : drawn.Options.Objective,
            Algorithm = Algorithm.Mcd,
            Starts = 1,
            FixedCenters = null,
            InitialCenters = null,
            ProofTime = null,
        };
        return drawn with { Options = options, Set = null, SetHoldsOneCenter = false, Limits = null };
    }

    private static FitCase AsNormalDistributions(FitCase drawn) =>
        drawn with
        {
            Options = drawn.Options with { Objective = Objective.KMeans, Space = Space.Flat, OutlierDistance = null },
            Scanner = drawn.Scanner == ScannerChoice.Sparse ? ScannerChoice.Chosen : drawn.Scanner,
        };
}
