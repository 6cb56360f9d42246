using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>
/// The stationarity check: all vertices with b = 0. They differ in where the tied rows go, so their number is exponential.
/// But f_λ splits by center, so x is stationary when each center is optimal for its untied rows with every subset of its
/// tied ones. The objective names the few subsets that decide this.
/// </summary>
internal sealed class TiedVertices(Assignment assignment, ActiveVertex active) : IVertexFamily
{
    private const int MostToEnumerate = 10;
    private const int MostSingles = 100;

    private readonly Variation variation = new(assignment);
    private readonly Buffer<int> gained = new();
    private readonly Buffer<int> lost = new();
    private readonly double[] target = new double[assignment.Context.Columns];
    private readonly double[] bestTarget = new double[assignment.Context.Columns];

    /// <summary>Whether the last empty proposal proved that no active vertex descends.</summary>
    public bool IsComplete { get; private set; }

    public void Propose(Proposal proposal, double mu, double tolerance)
    {
        assignment.Refresh();
        active.Propose(proposal, mu, tolerance);
        if (proposal.Labels.Count > 0)
            return;

        TiedRows tied = assignment.FindTies();
        IsComplete = tied.IsComplete;
        if (tied.Ties.Length == 0)
            return;

        // Two centers may move at once only if they do not count on the same rows.
        var claimed = new HashSet<int>();
        foreach (IGrouping<int, Tie> group in tied.Ties.GroupBy(tie => tie.Label))
        {
            Tie[] ties = [.. group];
            if (assignment.Clusters[group.Key].IsFixed || ties.Any(tie => claimed.Contains(tie.Row)))
                continue;
            double gain = BestSubset(group.Key, tied.Rows, ties);
            if (gain == 0)
                continue;
            claimed.UnionWith(ties.Select(tie => tie.Row));
            proposal.Add(group.Key, bestTarget);
            proposal.Gain += gain;
        }
    }

    private double BestSubset(int label, RowMatrix rows, Tie[] ties)
    {
        FitContext context = assignment.Context;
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
                (ties[i].Owner == label ? lost : gained).Add(ties[i].Row);
                doubt +=
                    2
                    * TiedRows.Tolerance
                    * context.Objective.RowCost(assignment.Centers.Measure(rows[ties[i].Row], label), rows.WeightOf(ties[i].Row));
            }

            if (gained.Count + lost.Count == 0)
                continue;
            double gain = variation
                .Price(label, rows, gained.Span, lost.Span, target, 1e-9 * assignment.Clusters[label].Cost)
                .Gain;
            if (gain <= Math.Max(best, doubt))
                continue;
            best = gain;
            target.CopyTo(bestTarget, 0);

            // There can be as many single rows as ties, and any one that descends will do.
            if (!context.Objective.TiesOf(assignment.Clusters[label]).BySide)
                break;
        }

        return best;
    }

    /// <summary>Each subset as a test of whether the cluster takes the i-th tied row.</summary>
    private IEnumerable<Func<int, bool>> Subsets(int label, RowMatrix rows, Tie[] ties)
    {
        Cluster cluster = assignment.Clusters[label];
        TieRule rule = assignment.Context.Objective.TiesOf(cluster);
        if (ties.Length <= (rule.IsComplete ? 2 : MostToEnumerate))
            return Enumerable.Range(0, 1 << ties.Length).Select(bits => (Func<int, bool>)(i => (bits >> i & 1) == 1));

        IsComplete &= rule.IsComplete;
        if (!rule.BySide)
        {
            // Under a maximum, a row within the ball of the untied ones changes nothing.
            int[] own = [.. ties.Where(tie => tie.Owner == label).Select(tie => tie.Row)];
            double covered = assignment.Context.Objective.IsMaximum ? variation.Price(label, rows, [], own, target, 0).Cost : -1;
            int[] singles =
            [
                .. Enumerable.Range(0, ties.Length).Where(i => assignment.Centers.Measure(rows[ties[i].Row], label) > covered),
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
