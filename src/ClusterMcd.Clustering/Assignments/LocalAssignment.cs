using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Assignments;

/// <summary>An assignment of rows in this process, which is what a search needs: it can start afresh, and relocate centers.</summary>
internal abstract class LocalAssignment(FitContext context, RowStore rows, ReadOnlySpan<double> centers, bool hasClusters = true)
    : Assignment(context, centers, hasClusters)
{
    public RowStore Rows { get; } = rows;

    /// <summary>Starts afresh from these centers, with a full pass. Rows of weight 0 belong to no cluster.</summary>
    /// <param name="centers">The centers, one after the other.</param>
    /// <param name="labels">Scratch space of one entry a row, if the caller has some.</param>
    public abstract void Reset(ReadOnlySpan<double> centers, int[]? labels = null);

    /// <summary>Copies all that is needed to return to the present point.</summary>
    public virtual Solution Save() => new([.. Centers.Values], Cost);

    /// <summary>Returns to a saved point of these rows, at no more than its cost.</summary>
    public virtual void Restore(Solution saved) => Reset(saved.Centers);

    /// <summary>The vertices with a large b, which descend on this problem before they are judged.</summary>
    public abstract IRelocation Relocations(ClusteringProblem problem, Deadline deadline);

    /// <summary>
    /// Takes a step that a coordinator chose, in a context whose centers are all fixed. Rows may stay with a center that is no
    /// longer their nearest until the next <see cref="Assignment.Refresh"/>.
    /// </summary>
    public virtual void Follow(Proposal proposal) => Move(proposal);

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

    public double CostOf(int row, int label) => Context.Objective.RowCost(Centers.Measure(Rows[row], label), Rows.WeightOf(row));
}

/// <summary>Moves centers that are cheap to lose into costly clusters. It never leaves the cost higher than it found it.</summary>
internal interface IRelocation
{
    /// <summary>Tries relocations until the trials or the work run out, and returns how many it tried.</summary>
    /// <param name="trials">The most relocations to try.</param>
    /// <param name="patience">How many in a row may fail to lower the cost by a share that matters.</param>
    /// <param name="work">The most work to spend.</param>
    /// <param name="random">The source of the draws.</param>
    /// <param name="report">Called after each trial with their number so far.</param>
    int Run(int trials, int patience, double work, SeededRandom random, Action<int>? report = null);
}
