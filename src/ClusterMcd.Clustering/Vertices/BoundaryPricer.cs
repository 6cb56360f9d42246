using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>A row, its second nearest center, its cost for each unit of weight, and how much more that would be there.</summary>
internal readonly record struct BoundaryRow(int Row, int Neighbor, double Cost, double Margin) : IComparable<BoundaryRow>
{
    public int CompareTo(BoundaryRow other) =>
        Neighbor != other.Neighbor ? Neighbor - other.Neighbor
        : Margin < other.Margin ? -1
        : Margin > other.Margin ? 1
        : Row - other.Row;
}

/// <summary>A priced boundary vertex. A gain of 0 means that the cluster has none that descends.</summary>
internal readonly record struct Transfer(int To, double Offset, double Gain, double Work);

/// <summary>Finds one cluster's best boundary vertex. Each thread has its own.</summary>
internal sealed class BoundaryPricer(LocalAssignment assignment, Workspace space, int longestPrefix)
{
    private readonly FitContext context = assignment.Context;

    // Distances bunch up as dimensions grow, so the same share of rows lies within a smaller ratio.
    private readonly double allowance = 0.15 / Math.Sqrt(assignment.Context.Columns);
    private readonly Variation variation = new(assignment);
    private readonly Buffer<BoundaryRow> boundary = new();
    private readonly Buffer<int> prefix = new();
    private readonly float[] ownDistances = new float[assignment.Context.BlockRows];
    private readonly double[] scratch = new double[2 * assignment.Context.Columns];

    /// <summary>Writes the two new centers to <paramref name="targets"/>, the giver's first.</summary>
    public Transfer Best(int from, double mu, double tolerance, Span<double> targets)
    {
        variation.Work = 0;
        ListBoundary(from, mu);
        Span<BoundaryRow> rows = boundary.Span;
        Transfer best = default;
        for (int start = 0, end; start < rows.Length; start = end)
        {
            int to = rows[start].Neighbor;
            for (end = start; end < rows.Length && rows[end].Neighbor == to;)
                end++;

            // A cluster keeps at least one row. Giving all of them away is a relocation.
            int most = Math.Min(end - start, Math.Min(longestPrefix, assignment.Bags[from].Count - 1));
            Span<BoundaryRow> facing = rows[start..end];
            facing = facing[
                context.Objective.ChooseRows(
                    assignment.Clusters[from],
                    assignment.Clusters[to],
                    facing,
                    most,
                    assignment.Rows,
                    scratch
                )
            ];
            if (facing.IsEmpty)
                continue;

            Transfer transfer = Price(from, facing, tolerance);
            if (transfer.Gain <= best.Gain)
                continue;
            best = transfer;
            scratch.CopyTo(targets);
        }

        return best with
        {
            Work = variation.Work,
        };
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

        ObjectiveRules objective = context.Objective;
        double before = objective.Combine(assignment.Clusters[from].Cost, assignment.Clusters[to].Cost);
        double accuracy = Math.Max(tolerance, 1e-11 * before);
        (double Cost, double Gain) giver = variation.Price(
            from,
            assignment.Rows,
            [],
            prefix.Span,
            scratch.AsSpan(0, context.Columns),
            accuracy
        );
        (double Cost, double Gain) taker = variation.Price(
            to,
            assignment.Rows,
            prefix.Span,
            [],
            scratch.AsSpan(context.Columns),
            accuracy
        );
        double gain = before - objective.Combine(giver.Cost - giver.Gain, taker.Cost - taker.Gain);
        return gain > accuracy ? new(to, Math.Max(offset, 0), gain, 0) : default;
    }

    [MethodImpl(Hot.Path)]
    private void ListBoundary(int from, double mu)
    {
        boundary.Clear();
        CenterSet centers = assignment.Centers;
        RowBag bag = assignment.Bags[from];
        if (bag.Count < 2)
            return;

        ReadOnlySpan<double> measures = centers.MeasuresFrom(centers[from], space.CenterMeasures);
        double reach = context.MeasureOfLength(BoundaryVertices.Reach * assignment.States[from].Radius),
            unit = 1 / context.Frame.Scale;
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
                int id = bag.Ids[start + slot],
                    to = space.Scan.Labels[slot];
                (double own, double other) = (ownDistances[slot] * unit, space.Scan.Distances[slot] * unit);
                if (
                    !context.Objective.IsBoundary(
                        assignment.Clusters[from],
                        assignment.Clusters[to],
                        assignment.Rows.WeightOf(id),
                        own,
                        other,
                        allowance
                    )
                )
                    continue;
                double cost = context.Objective.CostAt(centers.Measure(assignment.Rows[id], from));
                double margin = context.Objective.CostAt(centers.Measure(assignment.Rows[id], to)) - cost;
                if (margin <= mu)
                    boundary.Add(new(id, to, cost, margin));
            }
        }

        boundary.Span.Sort();
        variation.Work +=
            200 + centers.Count + context.ScanWork(bag.Count, space.Candidates.Count + 20) + 8 * context.ReadWork(boundary.Count);
    }
}
