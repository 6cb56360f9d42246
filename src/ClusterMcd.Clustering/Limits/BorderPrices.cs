using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// Finds prices that put the borders between the rows, for a model to label new ones. Those of the shortest paths leave a row on
/// each border that was crossed.
/// </summary>
internal static class BorderPrices
{
    private const int MostRounds = 50;

    /// <summary>Moves each price in turn to the middle of the range in which no arc would draw a row away.</summary>
    /// <param name="graph">The edges, which must be up to date.</param>
    /// <param name="start">The transport's price for each cluster.</param>
    [MethodImpl(Hot.Path)]
    public static double[] Centered(ClusterGraph graph, ReadOnlySpan<double> start)
    {
        double[] prices = start.ToArray();
        List<(int From, double Margin)>[] inward = Array.ConvertAll(prices, _ => new List<(int, double)>());
        for (int from = 0; from < prices.Length; from++)
        {
            for (int edge = 0; edge < graph.TargetsOf(from).Length; edge++)
                inward[graph.TargetsOf(from)[edge]].Add((from, graph.MarginsOf(from)[edge]));
        }

        for (int round = 0; round < Math.Min(prices.Length + 2, MostRounds); round++)
        {
            for (int label = 0; label < prices.Length; label++)
            {
                double low = double.NegativeInfinity;
                foreach ((int from, double margin) in inward[label])
                    low = double.MaxNative(low, prices[from] - margin);
                double high = double.PositiveInfinity;
                for (int edge = 0; edge < graph.TargetsOf(label).Length; edge++)
                    high = double.MinNative(high, prices[graph.TargetsOf(label)[edge]] + graph.MarginsOf(label)[edge]);

                // A price of 0 says that the limits do not bind, so it stays unless a row lies on the border.
                double room = Math.Min(prices[label] - low, high - prices[label]);
                if (double.IsFinite(high - low) && (prices[label] != 0 || room < 1e-9 * (high - low)))
                    prices[label] = (low + high) / 2;
            }
        }

        return prices;
    }
}
