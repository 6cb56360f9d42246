using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>
/// The vertices that fill an empty cluster. A center without rows has h = 0, so it is offered the costliest row of the costliest
/// cluster instead.
/// </summary>
internal sealed class EmptyClusters(Assignment assignment) : CenterVertices(assignment, 0)
{
    private readonly Buffer<int> empty = new();
    private readonly double[] target = new double[assignment.Context.Columns];

    public override int Truncate()
    {
        empty.Clear();
        for (int label = Context.FixedCount; label < Assignment.Centers.Count; label++)
        {
            if (Assignment.States[label].Solve == SolveState.Unsolved && Assignment.Clusters[label].Count == 0)
                empty.Add(label);
        }

        return empty.Count > 0 ? 1 : 0;
    }

    protected override void SolveInto(Proposal proposal)
    {
        foreach (int label in empty.Span)
        {
            for (int donor = Costliest(double.PositiveInfinity); donor >= 0; donor = Costliest(Assignment.Clusters[donor].Cost))
            {
                if (Assignment.CostliestRow(donor) is not { } row)
                    continue;
                row.Values.CopyTo(target, 0);
                Context.Constrain(label, target);
                double before = Context.Objective.RowCost(Assignment.Centers.Measure(row.Values, donor), row.Weight);
                double after = Context.Objective.RowCost(Exact.Measure(Context.Metric, row.Values, target), row.Weight);
                if (after >= before * (1 - 1e-9))
                    continue;
                proposal.Add(label, target);
                proposal.Gain = before - after;
                return;
            }
        }
    }

    /// <summary>Returns the costliest cluster among those that cost less than a bound and more than 0, or −1.</summary>
    private int Costliest(double below)
    {
        int best = -1;
        double highest = 0;
        for (int label = 0; label < Assignment.Clusters.Length; label++)
        {
            double cost = Assignment.Clusters[label].Cost;
            if (cost <= highest || cost >= below)
                continue;
            best = label;
            highest = cost;
        }

        return best;
    }
}
