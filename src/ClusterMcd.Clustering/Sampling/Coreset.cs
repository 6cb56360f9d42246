using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Scanning;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Sampling;

/// <summary>
/// Draws a coreset by sensitivity sampling: a weighted sample whose cost estimates that of all rows. Rows are drawn by their
/// sensitivity under rough centers, so rare far rows survive, and systematically within each rough cluster, so each gets its
/// share.
/// </summary>
internal static class Coreset
{
    /// <summary>Draws a coreset of about the size that is asked for.</summary>
    [MethodImpl(Hot.Path)]
    public static RowStore Draw(FitContext context, RowStore rows, SampleRequest request)
    {
        (int k, int size, int[] labels, SeededRandom random, Deadline deadline) = request;
        int[] picks = new int[size / 4];
        for (int i = 0; i < picks.Length; i++)
            picks[i] = random.Next(rows.Count);

        // In few dimensions, many small strata are cheap and remove most of the sampling error.
        int roughCount = Math.Min(Math.Max(k + 8, 400 / rows.Columns), 256);
        RowStore picked = rows.Select(picks, null);
        ISeeding seeding = Scanner.For(context, picked, roughCount).Seeding(context, picked);
        var rough = new CenterSet(context, seeding.Complete([], roughCount, random, deadline));
        Scanner.ForPass(context, rows).Label(context, rows, rough, labels);

        double totalCost = 0;
        double totalWeight = 0;
        double[] weights = new double[roughCount + 1];
        double[] costs = new double[roughCount + 1];
        double CostOf(int row) => context.Objective.CostAt(rough.Measure(rows[row], labels[row]));

        for (int row = 0; row < rows.Count; row++)
        {
            weights[labels[row]] += rows.WeightOf(row);
            costs[labels[row]] += rows.WeightOf(row) * CostOf(row);
        }

        // A few extreme rows could take all the share that goes by cost, so each cluster's share follows the root of its cost.
        for (int label = 0; label <= roughCount; label++)
        {
            totalCost = totalCost + Math.Sqrt(costs[label]);
            totalWeight = totalWeight + weights[label];
        }

        double[] byWeight = new double[weights.Length];
        double[] byCost = new double[weights.Length];
        double[] due = new double[weights.Length];
        for (int label = 0; label <= roughCount; label++)
        {
            byWeight[label] = size * (0.3 / totalWeight + 0.2 / (roughCount * weights[label]));
            byCost[label] = costs[label] > 0 ? size * 0.5 / (totalCost * Math.Sqrt(costs[label])) : 0;
            due[label] = random.NextDouble();
        }

        Buffer<int> drawn = new();
        Buffer<double> drawnWeights = new();
        double[] sampled = new double[weights.Length];
        for (int row = 0; row < rows.Count; row++)
        {
            int label = labels[row];
            if (rows.WeightOf(row) == 0)
                continue;
            double chance = Math.Min(1, rows.WeightOf(row) * (byWeight[label] + byCost[label] * CostOf(row)));
            due[label] += chance;
            if (due[label] < 1)
                continue;
            due[label]--;
            drawn.Add(row);
            drawnWeights.Add(Math.Min(RowMatrix.MaxWeight, rows.WeightOf(row) / chance));
            if (chance < 1)
                sampled[label] += drawnWeights[drawn.Count - 1];
            else
                weights[label] -= rows.WeightOf(row);
        }

        // Each stratum's sampled rows take on exactly the weight of those that they stand for.
        for (int i = 0; i < drawn.Count; i++)
        {
            int label = labels[drawn[i]];
            if (drawnWeights[i] > rows.WeightOf(drawn[i]) && weights[label] > 0)
                drawnWeights[i] = Math.Min(RowMatrix.MaxWeight, drawnWeights[i] * weights[label] / sampled[label]);
        }

        return drawn.Count == 0 ? rows : rows.Select(drawn.Span, drawnWeights.Span.ToArray());
    }
}
