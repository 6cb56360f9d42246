using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Limits;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Scanning;

/// <summary>A way to scan rows against centers: its seeding, its full pass and its assignment. The data's shape chooses it.</summary>
internal abstract class Scanner
{
    /// <summary>Every row is with its nearest center after every step.</summary>
    public static Scanner Tiles { get; } = new Tiles.TileScanner();

    /// <summary>Rows see only their nearest few centers between passes.</summary>
    public static Scanner Shortlists { get; } = new Shortlists.ShortlistScanner();

    /// <summary>Rows meet the clusters' sums column by column, where they are not zero.</summary>
    public static Scanner Sparse { get; } = new Sparse.SparseScanner();

    /// <summary>Whether a search on a sample of the rows tells good minima from bad ones.</summary>
    public virtual bool SearchesSummary => true;

    /// <summary>How many times longer a search must be here, where its trials cost more.</summary>
    public virtual double SearchFactor => 1;

    /// <summary>Rows keep to a quota. The prices are those to start from.</summary>
    public static Scanner Limited(Quota quota, double[]? prices = null, double searchFactor = 1) =>
        new Limits.LimitedLayout(quota, prices, searchFactor);

    /// <summary>For labeling only: each row goes where its cost and the center's price are least.</summary>
    public static Scanner Priced(double[] prices) => new Limits.LimitedLayout(null, prices, 1);

    /// <summary>For a descent or a search.</summary>
    public static Scanner For(FitContext context, RowStore rows, int k) =>
        Required(context, rows) ?? (DataShape.SuitsShortlists(context.Metric, rows, k) ? Shortlists : Tiles);

    /// <summary>For a single pass, which prunes nothing.</summary>
    public static Scanner ForPass(FitContext context, RowStore rows) =>
        Required(context, rows) ?? (DataShape.IsWide(rows) ? Shortlists : Tiles);

    /// <summary>The work from the moment that a fit must stop until it has labeled its rows.</summary>
    public abstract double ClosingWork(WorkModel work, int rows, int k);

    public abstract ISeeding Seeding(FitContext context, RowStore rows);

    /// <param name="context">The fit.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="centers">The centers, one after the other.</param>
    /// <param name="labels">Scratch space of one entry a row, if the caller has some.</param>
    public abstract LocalAssignment Assign(FitContext context, RowStore rows, ReadOnlySpan<double> centers, int[]? labels = null);

    /// <summary>
    /// Writes each row's nearest center, the first one in a tie, or the number of centers for an outlier. Returns the cost in
    /// double precision.
    /// </summary>
    public abstract double Label(FitContext context, RowStore rows, CenterSet centers, int[] labels);

    private static Scanner? Required(FitContext context, RowStore rows) =>
        rows.IsSparse && context.Objective.WorksOnSparseRows ? Sparse : context.Scanner;
}

internal interface ISeeding
{
    /// <summary>Returns k centers that start with the given ones. Past the deadline it only draws, which takes no pass.</summary>
    double[] Complete(ReadOnlySpan<double> given, int k, SeededRandom random, Deadline deadline);
}
