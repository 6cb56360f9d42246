using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Assignments;

/// <summary>A way to scan rows against centers: its seeding, its full pass and its assignment. The data's shape chooses it.</summary>
internal abstract class Layout
{
    private static readonly Layout Tiled = new Tiles.TileLayout();

    public static Layout For(RowStore rows, int k) => Tiled;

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
}

internal interface ISeeding
{
    /// <summary>Returns k centers that start with the given ones. Past the deadline it only draws, which takes no pass.</summary>
    double[] Complete(ReadOnlySpan<double> given, int k, SeededRandom random, Deadline deadline);
}
