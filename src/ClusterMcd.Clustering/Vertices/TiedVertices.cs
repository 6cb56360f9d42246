using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>
/// The stationarity check: all vertices with b = 0. They differ in where the tied rows go, so their number is exponential.
/// But f_λ splits by center, so x is stationary when each center is optimal for its untied rows with every subset of its
/// tied ones. The objective names the few subsets that decide this.
/// </summary>
internal sealed class TiedVertices(Assignment assignment) : CenterVertices(assignment, 0)
{
    /// <summary>Up to this many tied rows, all subsets are tried where the objective's rule does not decide.</summary>
    private const int MostToEnumerate = 10;

    /// <summary>The most tied rows that are tried alone.</summary>
    private const int MostSingles = 100;

    private readonly TrialCluster trial = new(assignment);
    private readonly Buffer<int> gained = new();
    private readonly Buffer<int> lost = new();
    private readonly double[] target = new double[assignment.Context.Columns];
    private readonly double[] bestTarget = new double[assignment.Context.Columns];
    private TiedRows? tied;

    /// <summary>Whether the last empty proposal showed that no active vertex descends.</summary>
    public bool IsComplete
    {
        get => field && !trial.GaveUp;
        private set;
    }

    public override int Truncate()
    {
        tied = Assignment.FindTies();
        trial.GaveUp = false;
        IsComplete = tied.IsComplete;
        return tied.Ties.Length > 0 ? 1 : 0;
    }

    protected override void SolveInto(Proposal proposal)
    {
        // Two centers may move at once only if they do not count on the same rows.
        var claimed = new HashSet<int>();
        foreach (IGrouping<int, Tie> group in tied!.Ties.GroupBy(tie => tie.Label))
        {
            Tie[] ties = [.. group];
            if (Assignment.Clusters[group.Key].IsFixed || ties.Any(tie => claimed.Contains(tie.Row)))
                continue;
            double gain = BestSubset(group.Key, tied.Rows, ties);
            if (gain == 0)
                continue;
            claimed.UnionWith(ties.Select(tie => tie.Row));
            proposal.Add(group.Key, bestTarget);
            proposal.Gain += gain;
        }
    }

    /// <summary>
    /// Returns the largest gain among the subsets of a cluster's tied rows, or 0, and keeps its center in
    /// <see cref="bestTarget"/>.
    /// </summary>
    private double BestSubset(int label, RowStore rows, Tie[] ties)
    {
        double best = 0;
        foreach (Func<int, bool> takes in Subsets(label, rows, ties))
        {
            gained.Clear();
            lost.Clear();

            // A tie holds only to a tolerance, and the gain must outweigh that.
            double doubt = 0;
            for (int i = 0; i < ties.Length; i++)
            {
                if (takes(i) == (ties[i].Owner == label))
                    continue;
                Buffer<int> changed = ties[i].Owner == label ? lost : gained;
                changed.Add(ties[i].Row);
                double measure = Assignment.Centers.Measure(rows[ties[i].Row], label);
                doubt += 2 * TiedRows.Tolerance * Context.Objective.RowCost(measure, rows.WeightOf(ties[i].Row));
            }

            if (gained.Count + lost.Count == 0)
                continue;
            double gain = trial
                .Solve(label, rows, gained.Span, lost.Span, target, 1e-9 * Assignment.Clusters[label].Cost)
                .Gain;
            if (gain <= Math.Max(best, doubt))
                continue;
            best = gain;
            target.CopyTo(bestTarget, 0);

            // There can be as many single rows as ties, and any one that descends will do.
            if (!Context.Objective.TiesOf(Assignment.Clusters[label]).BySide)
                break;
        }

        return best;
    }

    /// <summary>Lists the subsets to try, each as a test of whether the cluster takes the i-th tied row.</summary>
    private IEnumerable<Func<int, bool>> Subsets(int label, RowStore rows, Tie[] ties)
    {
        Cluster cluster = Assignment.Clusters[label];
        TieRule rule = Context.Objective.TiesOf(cluster);
        if (ties.Length <= (rule.IsComplete ? 2 : MostToEnumerate))
            return Enumerable.Range(0, 1 << ties.Length).Select(bits => (Func<int, bool>)(i => (bits >> i & 1) == 1));

        IsComplete &= rule.IsComplete;
        if (!rule.BySide)
        {
            int[] own = [.. ties.Where(tie => tie.Owner == label).Select(tie => tie.Row)];
            double covered = Context.Objective.Policy.HarmlessCost(() => trial.Solve(label, rows, [], own, target, 0).Cost);
            int[] singles =
            [
                .. Enumerable
                    .Range(0, ties.Length)
                    .Where(i => Context.Objective.CostAt(Assignment.Centers.Measure(rows[ties[i].Row], label)) > covered),
            ];
            IsComplete &= singles.Length <= MostSingles;
            return singles.Take(MostSingles).Prepend(-1).Select(only => (Func<int, bool>)(i => i == only));
        }

        return Enumerable
            .Range(0, 2 * rows.Columns)
            .Select(side =>
                (Func<int, bool>)(i => (rows[ties[i].Row][side / 2] - cluster.Center[side / 2]) * (side % 2 == 0 ? 1 : -1) > 0)
            );
    }
}
