using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>One cluster's boundary vertices, and once they are solved the best of them.</summary>
internal sealed class BoundaryOffer(int columns)
{
    /// <summary>The rows of each vertex, which all have the same neighbor, vertex after vertex.</summary>
    public Buffer<BoundaryRow> Rows { get; } = new();

    public Transfer Best { get; set; }

    /// <summary>The best vertex's two new centers, the giver's first.</summary>
    public double[] Targets { get; } = new double[2 * columns];

    public double Work { get; set; }
}

/// <summary>A solved boundary vertex. A gain of 0 means that it does not descend.</summary>
internal readonly record struct Transfer(int To, double Offset, double Gain);

/// <summary>Lists and solves one cluster's boundary vertices. Each thread has its own.</summary>
internal sealed class BoundarySearch(LocalAssignment assignment, IBoundaries boundaries, int thread, Truncation truncation)
{
    private readonly FitContext context = assignment.Context;

    private readonly ExchangeSolver solver = new(assignment);
    private readonly Boundary boundary = new(assignment, truncation.Mu);
    private readonly Buffer<int> prefix = new();
    private readonly double[] scratch = new double[2 * assignment.Context.Columns];

    /// <summary>For each neighbor, keeps the rows that the objective finds most promising to hand over.</summary>
    public void List(int from, BoundaryOffer offer)
    {
        offer.Rows.Clear();
        offer.Best = default;
        boundary.Start(from);
        long members = assignment.Clusters[from].Count;
        offer.Work = members < 2 ? 0 : boundaries.Find(from, boundary, thread);
        ReadOnlySpan<BoundaryRow> rest = boundary.Sorted();
        while (!rest.IsEmpty)
        {
            ReadOnlySpan<BoundaryRow> facing = TakeFacing(ref rest);

            // A cluster keeps at least one row. Giving all of them away is a relocation.
            int most = Math.Min(facing.Length, Math.Min(truncation.MostRows, (int)members - 1));
            Cluster neighbor = assignment.Clusters[facing[0].Neighbor];
            Cluster own = assignment.Clusters[from];
            Range chosen = context.Objective.ChooseRows(own, neighbor, facing, most, assignment.Rows, scratch);
            foreach (BoundaryRow row in facing[chosen])
                offer.Rows.Add(row);
        }
    }

    /// <summary>Solves the listed vertices, and keeps the one that gains most.</summary>
    public void Solve(int from, BoundaryOffer offer, double tolerance)
    {
        solver.Work = offer.Work;
        ReadOnlySpan<BoundaryRow> rest = offer.Rows.Span;
        while (!rest.IsEmpty)
        {
            Transfer transfer = SolveTransfer(from, TakeFacing(ref rest), tolerance);
            if (transfer.Gain <= offer.Best.Gain)
                continue;
            offer.Best = transfer;
            solver.Targets.CopyTo(offer.Targets, 0);
        }

        offer.Work = solver.Work;
    }

    /// <summary>Splits off the leading rows that have the same neighbor.</summary>
    private static ReadOnlySpan<BoundaryRow> TakeFacing(scoped ref ReadOnlySpan<BoundaryRow> rows)
    {
        int end = 1;
        while (end < rows.Length && rows[end].Neighbor == rows[0].Neighbor)
            end++;
        ReadOnlySpan<BoundaryRow> facing = rows[..end];
        rows = rows[end..];
        return facing;
    }

    /// <summary>Solves the vertex at which these rows go to their neighbor. The solver holds its new centers.</summary>
    private Transfer SolveTransfer(int from, ReadOnlySpan<BoundaryRow> rows, double tolerance)
    {
        int to = rows[0].Neighbor;
        double offset = 0;
        prefix.Clear();
        foreach (BoundaryRow row in rows)
        {
            prefix.Add(row.Row);
            offset += assignment.Rows.WeightOf(row.Row) * row.Margin;
        }

        double gain = solver.Solve(from, to, prefix.Span, [], tolerance);
        return gain > 0 ? new(to, Math.Max(offset, 0), gain) : default;
    }
}
