using ClusterMcd.Clustering.Assignments;

namespace ClusterMcd.Clustering.Scanning.Tiles;

/// <summary>
/// The scanner for most dense rows. Each cluster keeps its rows in tiles, and the triangle inequality tells which centers they
/// need to meet.
/// </summary>
internal sealed class TileScanner : Scanner
{
    public override double ClosingWork(WorkModel work, int rows, int k) => work.Load(rows, k) + work.Scan(rows, k);

    public override ISeeding Seeding(FitContext context, RowStore rows) => new GreedySeeding(context, rows);

    public override LocalAssignment Assign(
        FitContext context,
        RowStore rows,
        ReadOnlySpan<double> centers,
        int[]? labels = null
    ) =>
        new TileAssignment(context, rows, centers, labels);

    public override double Label(FitContext context, RowStore rows, CenterSet centers, int[] labels) =>
        TileLabeler.Label(context, rows, centers, labels);
}
