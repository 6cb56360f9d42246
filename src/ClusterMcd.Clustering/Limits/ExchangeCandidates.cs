using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>For each pair of neighboring clusters, the few rows of the first that are nearest to preferring the second.</summary>
internal sealed class ExchangeCandidates(RowCosts costs, Quota quota)
{
    private const int Neighbors = 3;

    private readonly (int To, double Key, SwapRow Candidate)[] found = new (int, double, SwapRow)[costs.Rows * Neighbors];
    private readonly Dictionary<(int From, int To), List<(double Key, SwapRow Candidate)>> lists = [];

    /// <summary>The pairs that the last search found, each once and with the lower label first.</summary>
    public IEnumerable<ClusterPair> Pairs =>
        lists
            .Keys.Select(pair => (First: Math.Min(pair.From, pair.To), Second: Math.Max(pair.From, pair.To)))
            .Distinct()
            .Order()
            .Select(pair => new ClusterPair(pair.First, pair.Second, Of(pair.First, pair.Second), Of(pair.Second, pair.First)));

    /// <summary>Finds the candidates afresh, in one pass.</summary>
    /// <param name="labels">Where the rows are.</param>
    /// <param name="prices">For a unit of load.</param>
    /// <param name="responses">For each center, the share of a row's cost that it would gain by following the row.</param>
    /// <param name="depth">The most rows for a pair.</param>
    [MethodImpl(Hot.Path)]
    public void Find(int[] labels, double[] prices, double[] responses, int depth)
    {
        costs.ForEachRow((row, thread, _) => Rank(row, labels[row], prices, responses, thread));
        lists.Clear();
        foreach ((int to, double key, SwapRow candidate) in found)
        {
            if (double.IsPositiveInfinity(key))
                continue;
            if (!lists.TryGetValue((labels[candidate.Row], to), out List<(double Key, SwapRow Candidate)>? list))
            {
                list = [];
                lists[(labels[candidate.Row], to)] = list;
            }
            if (list.Count == depth && key >= list[^1].Key)
                continue;
            if (list.Count == depth)
                list.RemoveAt(depth - 1);
            int place = list.Count;
            while (place > 0 && list[place - 1].Key > key)
                place--;
            list.Insert(place, (key, candidate));
        }

        costs.Work += costs.Context.Work.Transfer(costs.Rows);
    }

    /// <summary>Returns the candidates of one cluster for another, preceded by <see cref="SwapRow.None"/>.</summary>
    private SwapRow[] Of(int from, int to) =>
        [SwapRow.None, .. (lists.GetValueOrDefault((from, to)) ?? []).Select(entry => entry.Candidate)];

    /// <summary>Records the few other centers that a row comes closest to preferring.</summary>
    [MethodImpl(Hot.Path)]
    private void Rank(int row, int label, double[] prices, double[] responses, int thread)
    {
        ReadOnlySpan<double> all = costs.All(row, 1, thread);
        Span<(int To, double Key, SwapRow Candidate)> best = found.AsSpan(row * Neighbors, Neighbors);
        best.Fill((0, double.PositiveInfinity, default));
        double own = all[label] * (1 + responses[label]) + quota.LoadOf(row) * prices[label];
        for (int to = 0; to < costs.K; to++)
        {
            double key = all[to] * (1 - responses[to]) + quota.LoadOf(row) * prices[to] - own;
            if (to == label || key >= best[^1].Key)
                continue;
            int place = Neighbors - 1;
            for (; place > 0 && best[place - 1].Key > key; place--)
                best[place] = best[place - 1];
            best[place] = (to, key, new(row, all[label], all[to]));
        }
    }
}
