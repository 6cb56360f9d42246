using System.Globalization;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Shapes.Gaps;
using ClusterMcd.Clustering.Shapes.Ovals;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Shapes;

/// <summary>What the likelihood of a sample says for ovals, and against some round clusters.</summary>
/// <param name="sample">The rows.</param>
/// <param name="round">The round clusters.</param>
/// <param name="options">The fit's options, for their number.</param>
/// <param name="deadline">When to stop.</param>
internal sealed class OvalEvidence(LinkedSample sample, ClusterModel round, ClusteringOptions options, Deadline deadline)
{
    /// <summary>Ovals win if the logarithm of a typical row's likelihood is this much higher with their labels.</summary>
    private const double Margin = 0.1;

    /// <summary>The rows times the parameters of all ovals for which a search takes about a second.</summary>
    private const double CheapWork = 4e6;

    private readonly int[] labels = sample.LabelsOf(round);
    private readonly CompletedLikelihood criterion = new(sample.Rows);

    private ClusteringResult AroundRound =>
        field ??= OvalFit.Around(new(sample.Rows, AssignmentRule.NearestCenter), options, labels, deadline);

    private long[] Sizes => LabelCounts.Of(0, labels, options.Clusters).Sizes;

    private double Parameters => criterion.ParametersOf(AroundRound);

    /// <summary>
    /// Whether ovals around the round clusters beat equal balls by twice what their parameters would gain by chance.
    /// </summary>
    private bool BeatsBalls => CostOfBalls() - criterion.CostOf(AroundRound) > Parameters;

    /// <summary>Whether a search for ovals is cheap, or the round clusters already show that they are no balls.</summary>
    public bool IsWorthASearch() => sample.Rows.Count * Parameters <= CheapWork || BeatsBalls;

    /// <summary>
    /// Returns the choice of ovals if they explain the sample far better than ovals around the round clusters do, allowing for
    /// their numbers. Ovals that spend a cluster on a few odd rows gain likelihood and find no group, so they do not count.
    /// </summary>
    public ShapeChoice? Judge(ClusteringResult ovals)
    {
        if (Contrast.HasTiny(ovals.Sizes) && !Contrast.HasTiny(Sizes))
            return null;
        double gain = (criterion.Of(AroundRound) - criterion.Of(ovals)) / sample.Rows.Count;

        // Among balls that overlap, ovals gain too, by taking the rows that happen to suit their parameters.
        if (gain <= Margin + (BeatsBalls ? 0 : Parameters / sample.Rows.Count))
            return null;
        string factor = gain < 7 ? Math.Exp(gain).ToString(gain < 2 ? "0.0#" : "0", CultureInfo.InvariantCulture) : "over 1000";
        return new(Shape.Oval, $"The clusters are ovals: a typical row is {factor} times as likely in them as in the round ones.");
    }

    /// <summary>Returns the cost, at weights of mean 1, of normal distributions with one variance around the round centers.</summary>
    private double CostOfBalls()
    {
        int count = sample.Rows.Count;
        long[] sizes = Sizes;
        double variance = WeightedMean(row => Math.Pow(round.Distance(sample.Rows, row, labels[row]), 2)) / sample.Rows.Columns;
        double ofShares = WeightedMean(row => Math.Log((double)count / sizes[labels[row]]));
        return count * (0.5 * sample.Rows.Columns * (1 + Math.Log(Math.Tau * variance)) + ofShares);
    }

    private double WeightedMean(Func<int, double> valueOf)
    {
        IEnumerable<int> rows = Enumerable.Range(0, sample.Rows.Count);
        return rows.Sum(row => sample.Rows.WeightOf(row) * valueOf(row)) / rows.Sum(sample.Rows.WeightOf);
    }
}
