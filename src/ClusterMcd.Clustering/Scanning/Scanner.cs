using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Sampling;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Scanning;

/// <summary>
/// The seam for how rows meet centers: a seeding, a full pass, and an assignment of each row to its nearest center. The shape of
/// the data chooses the scanner. Which assignments are allowed is a separate choice, the <see cref="AssignmentRule"/>.
/// </summary>
internal abstract class Scanner
{
    /// <summary>The scanner for most dense rows. Every row is with its nearest center after every step.</summary>
    public static Scanner Tiles { get; } = new Tiles.TileScanner();

    /// <summary>The scanner for wide rows. Between passes, rows see only their nearest few centers.</summary>
    public static Scanner Shortlists { get; } = new Shortlists.ShortlistScanner();

    /// <summary>The scanner for sparse rows. They meet the clusters' sums column by column, where they are not zero.</summary>
    public static Scanner Sparse { get; } = new Sparse.SparseScanner();

    /// <summary>Whether a search on a sample of the rows tells good minima from bad ones.</summary>
    public virtual bool SearchesSample => true;

    /// <summary>Chooses the scanner for a descent or a search with k centers.</summary>
    public static Scanner For(FitContext context, RowStore rows, int k) =>
        Required(context, rows) ?? (DataShape.SuitsShortlists(context.Metric, rows, k) ? Shortlists : Tiles);

    /// <summary>Chooses the scanner for a single pass over k centers.</summary>
    public static Scanner ForPass(FitContext context, RowStore rows, int k) =>
        Required(context, rows) ?? (DataShape.SuitsPanels(context.Metric, rows, k) ? Shortlists : Tiles);

    /// <summary>Estimates the work from the moment that a fit must stop until it has labeled its rows.</summary>
    public abstract double ClosingWork(WorkModel work, int rows, int k);

    /// <summary>Makes the seeding that suits this scanner and k centers.</summary>
    public abstract ISeeding Seeding(FitContext context, RowStore rows, int k);

    /// <summary>Draws a weighted sample whose cost estimates that of all rows.</summary>
    public virtual RowStore Sample(FitContext context, RowStore rows, SampleRequest request) =>
        Coreset.Draw(context, rows, request);

    /// <summary>Gives each row its nearest center.</summary>
    /// <param name="context">The fit.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="centers">The centers, one after the other.</param>
    /// <param name="labels">Scratch space of one entry a row, if the caller has some.</param>
    public abstract LocalAssignment Assign(FitContext context, RowStore rows, ReadOnlySpan<double> centers, int[]? labels = null);

    /// <summary>The same on a worker. Its centers only follow a coordinator, which reads the sums of its clusters.</summary>
    public virtual Assignment AssignShard(FitContext context, RowStore rows, ReadOnlySpan<double> centers, int[] labels) =>
        Assign(context, rows, centers, labels);

    /// <summary>
    /// Writes each row's nearest center, the first one in a tie, or the number of centers for an outlier. Returns the cost in
    /// double precision.
    /// </summary>
    public abstract double Label(FitContext context, RowStore rows, CenterSet centers, int[] labels);

    /// <summary>
    /// Returns the scanner that the storage or the options demand, or null if the shape of the data may choose.
    /// </summary>
    private static Scanner? Required(FitContext context, RowStore rows) =>
        rows.IsSparse && context.Objective.IsSummable ? Sparse : context.ForcedScanner;
}

/// <summary>Chooses the centers that a search starts from.</summary>
internal interface ISeeding
{
    /// <summary>Returns k centers that start with the given ones. Past the deadline it only draws, which takes no pass.</summary>
    double[] Complete(ReadOnlySpan<double> given, int k, SeededRandom random, Deadline deadline);
}
