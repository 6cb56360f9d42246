using ClusterMcd.Clustering.Search;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Assignments;

/// <summary>
/// An assignment of rows in this process. That is what a search needs, since it tries jumps and takes them back.
/// </summary>
internal abstract class LocalAssignment(FitContext context, RowStore rows, ReadOnlySpan<double> centers, bool hasClusters = true)
    : Assignment(context, centers, hasClusters), IRelocatable
{
    private Solution? beforeTrial;

    public RowStore Rows { get; } = rows;

    public bool CanRelocate => Context.FixedCount < Centers.Count && (Centers.Count > 1 || Context.HasOutliers);

    public abstract RelocationPlanner CreatePlanner();

    public virtual void BeginTrial() => beforeTrial = Save();

    public virtual void Jump(Proposal proposal) => Move(proposal);

    public bool Improves(double incumbent) => Context.Objective.Policy.Accepts(Cost, incumbent);

    public virtual void EndTrial(bool keep)
    {
        if (!keep)
            Restore(beforeTrial!);
        beforeTrial = null;
    }

    public override WeightedRow? CostliestRow(int label)
    {
        int best = -1;
        double highest = 0;
        foreach (int id in MembersOf(label).Ids)
        {
            double cost = CostOf(id, label);
            if (cost <= highest)
                continue;
            best = id;
            highest = cost;
        }

        return best < 0 ? null : new(Rows[best].ToArray(), Rows.WeightOf(best));
    }

    /// <summary>Returns a row's share of f if it is assigned to this center.</summary>
    public double CostOf(int row, int label) => Context.Objective.RowCost(Centers.Measure(Rows[row], label), Rows.WeightOf(row));
}
