using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Sampling;

/// <summary>
/// The rows divided among rough centers, and each row's chance to be drawn. Half of a sample goes by weight, and half by cost.
/// </summary>
internal sealed class Strata
{
    /// <summary>The share of a sample that goes by weight over all rows.</summary>
    private const double ShareByWeight = 0.3;

    /// <summary>The share that is split evenly among the strata, and goes by weight within each.</summary>
    private const double EvenShare = 0.2;
    private const double ShareByCost = 0.5;

    private readonly FitContext context;
    private readonly RowStore rows;
    private readonly CenterSet centers;
    private readonly int[] labels;

    // For each stratum, the chance for a unit of weight, and for a unit of weighted cost.
    private readonly double[] byWeight;
    private readonly double[] byCost;

    /// <param name="context">The fit.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="centers">The rough centers. The outliers are one more stratum.</param>
    /// <param name="labels">Each row's stratum.</param>
    /// <param name="size">The number of rows wanted.</param>
    [MethodImpl(Hot.Path)]
    public Strata(FitContext context, RowStore rows, CenterSet centers, int[] labels, int size)
    {
        this.context = context;
        this.rows = rows;
        this.centers = centers;
        this.labels = labels;
        Weights = new double[centers.Count + 1];
        byCost = new double[Weights.Length];

        // The costliest rows are summed apart, since taking one back out of a sum could leave only rounding error.
        var costliest = new PriorityQueue<int, double>();
        double[] otherCosts = new double[Weights.Length];
        double[] otherWeights = new double[Weights.Length];
        int mostCertain = (int)(size * ShareByCost / 2);
        for (int row = 0; row < rows.Count; row++)
        {
            Weights[labels[row]] += rows.WeightOf(row);
            (int other, double cost) = (row, CostOf(row));
            if (costliest.Count < mostCertain || (costliest.TryPeek(out _, out double least) && cost > least))
            {
                costliest.Enqueue(row, cost);
                if (costliest.Count <= mostCertain)
                    continue;
                costliest.TryDequeue(out other, out cost);
            }

            otherCosts[labels[other]] += cost;
            otherWeights[labels[other]] += rows.WeightOf(other);
        }

        List<(int Row, double Cost)> uncertain = [.. costliest.UnorderedItems];
        ShareOutByCost(size * ShareByCost, otherCosts, uncertain);

        // A far row that is a rough center itself costs nothing. It is drawn since the even share goes to such rows alone.
        foreach ((int row, _) in uncertain)
            otherWeights[labels[row]] += rows.WeightOf(row);
        double overAll = size * ShareByWeight / Weights.Sum();
        byWeight = Array.ConvertAll(otherWeights, weight => overAll + size * EvenShare / (centers.Count * weight));
    }

    /// <summary>Each stratum's weight.</summary>
    public double[] Weights { get; }

    /// <summary>Returns the chance that a row of positive weight is drawn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ChanceOf(int row) =>
        Math.Min(1, rows.WeightOf(row) * byWeight[labels[row]] + CostOf(row) * byCost[labels[row]]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double CostOf(int row) => rows.WeightOf(row) * context.Objective.CostAt(centers.Measure(rows[row], labels[row]));

    /// <summary>
    /// Sets the chances by cost. A row that is sure to be drawn needs one draw however far it lies, so its cost is set aside and
    /// the draws are shared out again. Otherwise the farthest rows would hide those that are only far.
    /// </summary>
    /// <param name="draws">The number to share out.</param>
    /// <param name="otherCosts">Each stratum's cost without the costliest rows.</param>
    /// <param name="costliest">Those rows and their costs. The ones that are sure to be drawn are removed.</param>
    private void ShareOutByCost(double draws, double[] otherCosts, List<(int Row, double Cost)> costliest)
    {
        int certain;
        do
        {
            double[] costs = [.. otherCosts];
            foreach ((int row, double cost) in costliest)
                costs[labels[row]] += cost;

            // A stratum's share follows the root of its cost. One with no cost left keeps the chances that took its rows.
            double sumOfRoots = costs.Sum(Math.Sqrt);
            for (int label = 0; label < costs.Length; label++)
            {
                if (costs[label] > 0)
                    byCost[label] = Math.Max(byCost[label], draws / (sumOfRoots * Math.Sqrt(costs[label])));
            }

            certain = costliest.RemoveAll(each => each.Cost * byCost[labels[each.Row]] >= 1);
            draws -= certain;
        }
        while (certain > 0);
    }
}
