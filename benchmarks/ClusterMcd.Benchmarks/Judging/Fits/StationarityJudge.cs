using ClusterMcd.Clustering;
using ClusterMcd.Optimization;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>
/// Tries to refute the status stationary: it seeks a better center for each cluster, under several ways to break ties.
/// </summary>
internal sealed class StationarityJudge(FitCase input, Answer answer)
{
    /// <summary>A gain of this share of a cluster's cost refutes the status.</summary>
    private const double Refuting = 1e-7;

    private const double TieDoubt = 1e-11;
    private const int MostSubsets = 8;

    private readonly PlainObjective objective = new(input.Options);

    public Fault? FindFault()
    {
        if (answer.Status != DescentStatus.Stationary)
            return null;
        int[] weighted = [.. Enumerable.Range(0, input.Rows.Length).Where(row => input.WeightOf(row) > 0)];
        ILookup<int, int> RowsTiedWithin(double share) =>
            weighted
                .SelectMany(row => TiedLabels(row, share).Select(label => (row, label)))
                .ToLookup(tie => tie.label, tie => tie.row);
        ILookup<int, int> tied = RowsTiedWithin(0);
        ILookup<int, int> nearlyTied = RowsTiedWithin(TieDoubt);

        for (int label = input.FixedCount; label < answer.Centers.Length; label++)
        {
            int[] own = [.. weighted.Where(row => answer.Labels[row] == label)];
            foreach (int[] members in Memberships(own, [.. tied[label]]).Where(members => members.Length > 0))
            {
                if (Refute(label, members, nearlyTied[label]) is { } saving)
                    return new(members == own ? "not stationary" : "not stationary at a tie", saving);
            }
        }

        return null;
    }

    /// <summary>Says what a center can save for these rows, if that is more than rounding explains.</summary>
    private string? Refute(int label, int[] members, IEnumerable<int> nearlyTied)
    {
        double[] center = answer.Centers[label];
        double[][] rows = Array.ConvertAll(members, row => input.Rows[row]);
        double[] weights = Array.ConvertAll(members, input.WeightOf);
        var cluster = new PlainCluster(objective, rows, weights, center, input.SetOf(label));
        (double cost, double gain, double rounding) = cluster.Probe();

        // Giving a tied row away costs its last digits. Under k-center those are the digits of a square.
        double tieShare = objective.Objective == Objective.KCenter ? Math.Sqrt(TieDoubt) : TieDoubt;
        IEnumerable<(double, double)> givenAway =
            nearlyTied.Except(members).Select(row => (objective.Length(input.Rows[row], center), input.WeightOf(row)));
        rounding += tieShare * objective.Total(givenAway);

        // Sums over all rows place no center better than to about 1e-14 of their spread.
        rounding += 1e-28 * answer.Cost;
        return gain > Refuting * cost + rounding ? $"center {label} saves {gain} of {cost}" : null;
    }

    /// <summary>
    /// The cluster's rows as they are labeled, and then with subsets of the tied rows: all subsets if they are few.
    /// </summary>
    private static IEnumerable<int[]> Memberships(int[] own, int[] tied)
    {
        yield return own;
        if (tied.Length == 0)
            yield break;

        var random = new Random(1);
        int[] untied = [.. own.Except(tied)];
        bool areFew = tied.Length <= Math.Log2(MostSubsets);
        for (int subset = 0; subset < (areFew ? 1 << tied.Length : MostSubsets); subset++)
        {
            int bits = subset;
            bool Takes(int index) => areFew ? (bits >> index & 1) == 1 : random.Next(MostSubsets - 1) < bits;
            yield return [.. untied, .. tied.Where((_, index) => Takes(index))];
        }
    }

    /// <summary>
    /// The labels within a share of a row's least length, if there are several. Under limits no row is free to choose.
    /// </summary>
    private int[] TiedLabels(int row, double share)
    {
        if (input.Limits is not null)
            return [];
        IEnumerable<double> toCenters = answer.Centers.Select(center => objective.Length(input.Rows[row], center));
        double[] lengths = [objective.OutlierLength, .. toCenters];
        double least = lengths.Min();

        // On the sphere and under cosine a tie this close to a center would be a matter of rounding.
        if (objective.Doubt(0) > TieDoubt * least)
            return [];
        IEnumerable<int> labels = Enumerable.Range(ClusterModel.Outlier, lengths.Length);
        int[] nearest = [.. labels.Where(label => lengths[label + 1] <= least * (1 + share))];
        return nearest.Length > 1 ? nearest : [];
    }
}
