using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Assignments;

/// <summary>
/// An assignment of rows in this process. That is what a search needs, since it tries jumps and takes them back.
/// </summary>
internal abstract class LocalAssignment(FitContext context, RowStore rows, ReadOnlySpan<double> centers, bool hasClusters = true)
    : Assignment(context, centers, hasClusters)
{
    private Solution? beforeTrial;

    public RowStore Rows { get; } = rows;

    /// <summary>Makes the planner that proposes relocations for this kind of assignment.</summary>
    public abstract RelocationPlanner CreatePlanner();

    /// <summary>Remembers the present point, so that <see cref="EndTrial"/> can return to it.</summary>
    public virtual void BeginTrial() => beforeTrial = Save();

    /// <summary>Takes a planner's proposal, which may move centers far.</summary>
    public virtual void Jump(Proposal proposal) => Move(proposal);

    /// <summary>Keeps all that happened since <see cref="BeginTrial"/>, or undoes it.</summary>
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
