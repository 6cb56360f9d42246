using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Assignments.Tiles;

/// <summary>One cluster's boundary vertices, and once they are priced the best of them.</summary>
internal sealed class BoundaryOffer(int columns)
{
    /// <summary>The rows of each vertex, which all have the same neighbor, vertex after vertex.</summary>
    public Buffer<BoundaryRow> Rows { get; } = new();

    public Transfer Best { get; set; }

    /// <summary>The best vertex's two new centers, the giver's first.</summary>
    public double[] Targets { get; } = new double[2 * columns];

    public double Work { get; set; }
}

/// <summary>A priced boundary vertex. A gain of 0 means that it does not descend.</summary>
internal readonly record struct Transfer(int To, double Offset, double Gain);

/// <summary>Lists and prices one cluster's boundary vertices. Each thread has its own.</summary>
internal sealed class BoundaryPricer(TileAssignment assignment, Workspace space, Truncation truncation)
{
    private readonly FitContext context = assignment.Context;

    // Distances bunch up as dimensions grow, so the same share of rows lies within a smaller ratio.
    private readonly double allowance = 0.15 / Math.Sqrt(assignment.Context.Columns);
    private readonly Variation variation = new(assignment);
    private readonly Buffer<BoundaryRow> boundary = new();
    private readonly Buffer<int> prefix = new();
    private readonly float[] ownDistances = new float[assignment.Context.BlockRows];
    private readonly double[] scratch = new double[2 * assignment.Context.Columns];

    /// <summary>For each neighbor, keeps the rows that the objective finds most promising to hand over.</summary>
    public void List(int from, BoundaryOffer offer)
    {
        offer.Rows.Clear();
        offer.Best = default;
        offer.Work = ListBoundary(from);
        ReadOnlySpan<BoundaryRow> rest = boundary.Span;
        while (!rest.IsEmpty)
        {
            ReadOnlySpan<BoundaryRow> facing = TakeFacing(ref rest);

            // A cluster keeps at least one row. Giving all of them away is a relocation.
            int most = Math.Min(facing.Length, Math.Min(truncation.MostRows, assignment.Bags[from].Count - 1));
            Cluster neighbor = assignment.Clusters[facing[0].Neighbor];
            Range chosen = context.Objective.ChooseRows(assignment.Clusters[from], neighbor, facing, most, assignment.Rows, scratch);
            foreach (BoundaryRow row in facing[chosen])
                offer.Rows.Add(row);
        }
    }

    public void Solve(int from, BoundaryOffer offer, double tolerance)
    {
        variation.Work = offer.Work;
        ReadOnlySpan<BoundaryRow> rest = offer.Rows.Span;
        while (!rest.IsEmpty)
        {
            Transfer transfer = Price(from, TakeFacing(ref rest), tolerance);
            if (transfer.Gain <= offer.Best.Gain)
                continue;
            offer.Best = transfer;
            scratch.CopyTo(offer.Targets, 0);
        }

        offer.Work = variation.Work;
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

    /// <summary>The exact price, from the two subproblems. Leaves their solutions in the scratch space.</summary>
    private Transfer Price(int from, ReadOnlySpan<BoundaryRow> rows, double tolerance)
    {
        int to = rows[0].Neighbor;
        double offset = 0;
        prefix.Clear();
        foreach (BoundaryRow row in rows)
        {
            prefix.Add(row.Row);
            offset += assignment.Rows.WeightOf(row.Row) * row.Margin;
        }

        SearchPolicy policy = context.Objective.Policy;
        double before = policy.Combine(assignment.Clusters[from].Cost, assignment.Clusters[to].Cost);
        double accuracy = Math.Max(tolerance, 1e-11 * before);
        var giver = variation.Price(from, assignment.Rows, [], prefix.Span, scratch.AsSpan(0, context.Columns), accuracy);
        var taker = variation.Price(to, assignment.Rows, prefix.Span, [], scratch.AsSpan(context.Columns), accuracy);
        double gain = before - policy.Combine(giver.Cost - giver.Gain, taker.Cost - taker.Gain);
        return gain > accuracy ? new(to, Math.Max(offset, 0), gain) : default;
    }

    /// <summary>Finds the rows near a boundary, sorted by neighbor and margin. Returns the work.</summary>
    [MethodImpl(Hot.Path)]
    private double ListBoundary(int from)
    {
        boundary.Clear();
        CenterSet centers = assignment.Centers;
        RowBag bag = assignment.Bags[from];
        if (bag.Count < 2)
            return 0;

        ReadOnlySpan<double> measures = centers.MeasuresFrom(centers[from], space.CenterMeasures);
        double reach = context.MeasureOfLength(BoundaryVertices.Reach * assignment.Bounds[from].Radius);
        double unit = 1 / context.Frame.Scale;
        space.Candidates.Clear();
        for (int center = 0; center < centers.Count; center++)
        {
            if (center != from && measures[center] <= reach)
                space.Candidates.Add(center);
        }

        for (int start = 0; start < bag.Count && space.Candidates.Count > 0; start += context.BlockRows)
        {
            int count = Math.Min(context.BlockRows, bag.Count - start);
            context.Kernel.Scan(bag.TilesFrom(start), count, new(centers.Singles, [from]), space.Scan);
            space.Scan.Distances.AsSpan(0, count).CopyTo(ownDistances);
            context.Kernel.Scan(
                bag.TilesFrom(start),
                count,
                new(centers.Singles, space.Candidates.Span) { CeilingLabel = space.Candidates[0] },
                space.Scan
            );
            for (int slot = 0; slot < count; slot++)
            {
                int id = bag.Ids[start + slot];
                int to = space.Scan.Labels[slot];
                double own = ownDistances[slot] * unit;
                double other = space.Scan.Distances[slot] * unit;
                double weight = assignment.Rows.WeightOf(id);
                if (!context.Objective.IsBoundary(assignment.Clusters[from], assignment.Clusters[to], weight, own, other, allowance))
                    continue;
                double cost = context.Objective.CostAt(centers.Measure(assignment.Rows[id], from));
                double margin = context.Objective.CostAt(centers.Measure(assignment.Rows[id], to)) - cost;
                if (margin <= truncation.Mu)
                    boundary.Add(new(id, to, cost, margin));
            }
        }

        boundary.Span.Sort();
        return context.Work.ListBoundary(centers.Count, bag.Count, space.Candidates.Count, boundary.Count);
    }
}
