using ClusterMcd.Benchmarks.Judging.Fits;
using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Scanning;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Clustering;

/// <summary>
/// Rows and options on one named scanner. Limits count as a scanner, since they have their own way through the rows.
/// </summary>
internal sealed record ScannerCase(string Name, double[][] Rows, double[]? Weights, ClusteringOptions Options)
{
    public const string Sparse = nameof(ScannerChoice.Sparse);
    private const string Limited = "Limited";

    public static readonly string[] Names = [nameof(ScannerChoice.Tiles), nameof(ScannerChoice.Shortlists), Sparse, Limited];

    private FitCase Plain =>
        new(Rows, Options)
        {
            Weights = Weights,
            StoredAs = Name == Sparse ? StoredAs.Nonzeros : StoredAs.Doubles,
            Scanner = Name == Limited ? ScannerChoice.Chosen : Enum.Parse<ScannerChoice>(Name),
        };

    /// <summary>They bind on a cloud, and leave room for a cluster of half the rows.</summary>
    private ClusterLimits? Limits =>
        Name == Limited ? ClusterLimits.Sizes(Rows.Length / Options.Clusters / 2, Rows.Length / 2) : null;

    /// <summary>A cloud with many zeros, with each objective and option that the scanner takes in some draw.</summary>
    public static ScannerCase Draw(string name, Random random, int count = 200)
    {
        Objective objective =
            name == Sparse ? random.Pick(Objective.KMeans, Objective.Cosine)
            : name == Limited ? random.Pick(Objective.KMeans, Objective.KMedians, Objective.Weber, Objective.Cosine)
            : random.Pick(Enum.GetValues<Objective>());
        int columns = random.Pick(3, 8);
        double[][] rows = Gaussian(random, count, columns);
        foreach (double[] row in rows)
            row[random.Next(columns)] = 0;

        int k = random.Next(4, 16);
        bool hasOutliers = objective != Objective.KCenter && random.OneIn(3);
        var options = new ClusteringOptions
        {
            Clusters = k,
            Objective = objective,
            InitialCenters = rows[..k],
            OutlierDistance = hasOutliers ? (objective == Objective.Cosine ? 0.5 : 0.7 * columns) : null,
            Threads = 1,
        };
        bool hasWeights = objective != Objective.KCenter && random.OneIn(2);
        return new(name, rows, hasWeights ? Draws.Many(count, () => random.Uniform(0.1, 2)) : null, options);
    }

    public ClusteringResult Fit(ClusteringOptions options, CancellationToken cancellation = default) =>
        Clusterer.Fit(Plain.ToMatrix(), (Plain with { Options = options }).ToOptions() with { Limits = Limits }, cancellation);

    /// <summary>The rows at the initial centers.</summary>
    public LocalAssignment Assign()
    {
        ClusteringOptions options = Plain.ToOptions();
        RowStore rows = FitSetup.Validate(options, Rows[0].Length, Weights is not null).Prepare(Plain.ToMatrix().Store, "Row");
        (FitContext context, double[] given) = FitSetup.Create(options, rows);
        return new Assigner(rows, options.Scanner ?? Scanner.Tiles, AssignmentRule.For(options with { Limits = Limits }, Rows.Length))
            .Assign(context, new(given));
    }

    /// <summary>The cost of the assignment's own labels at its centers, by the plain formula.</summary>
    public double CostOfLabels(LocalAssignment assignment)
    {
        var objective = new PlainObjective(Options);
        double[][] centers = Chunk(assignment.Centers.Values, Rows[0].Length);
        double[] lengths = [.. Rows.Select(_ => objective.OutlierLength)];
        for (int label = 0; label < centers.Length; label++)
        {
            foreach (int row in assignment.MembersOf(label).Ids)
                lengths[row] = objective.Length(Rows[row], centers[label]);
        }

        return objective.Total(lengths.Select((length, row) => (length, Weights?[row] ?? 1)));
    }
}
