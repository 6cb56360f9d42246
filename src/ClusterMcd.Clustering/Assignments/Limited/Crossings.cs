using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Assignments.Limited;

/// <summary>
/// The edges between clusters: for each pair, the least that a unit of load costs more in the second than in the first. A pair
/// keeps a heap of its cheapest rows, and a floor under all its others. Only when the heap runs out are those read.
/// </summary>
internal sealed class Crossings(RowCosts costs, Quota quota, Shares shares)
{
    private const int FirstRefill = 16;

    private readonly int k = costs.K;
    private readonly double[] floors = new double[costs.K * costs.K];
    private readonly Heap?[] heaps = new Heap?[costs.K * costs.K];
    private readonly double[]?[] threadFloors = new double[]?[costs.Context.Runner.Threads];
    private readonly Buffer<(int Pair, int Row, double Margin)>[] listed = [.. Enumerable.Range(0, costs.Blocks).Select(_ => new Buffer<(int, int, double)>())];
    private readonly PriorityQueue<int, double> cheapest = new();

    /// <summary>At from · k + to, a lower bound on that edge. <see cref="Confirm"/> makes it exact.</summary>
    public double[] Edges { get; } = new double[costs.K * costs.K];

    /// <summary>Gives each row its cheapest center under the prices, and lists those that a change of this size would move.</summary>
    public void Restart(double[] prices, double reach)
    {
        for (int thread = 0; thread < threadFloors.Length; thread++)
            Array.Fill(threadFloors[thread] ??= thread == 0 ? floors : new double[floors.Length], double.PositiveInfinity);
        Array.ForEach(listed, list => list.Clear());
        costs.ForEachRow((row, thread, block) => Survey(row, prices, reach, thread, listed[block]));
        shares.Restart();
        for (int pair = 0; pair < floors.Length; pair++)
        {
            foreach (double[]? own in threadFloors)
                floors[pair] = Math.Min(floors[pair], own![pair]);
            Edges[pair] = floors[pair];
            heaps[pair]?.Clear();
            heaps[pair]?.Wanted = 0;
        }

        foreach (Buffer<(int Pair, int Row, double Margin)> list in listed)
        {
            foreach ((int pair, int row, double margin) in list.Span)
                Offer(pair, row, margin);
        }
    }

    /// <summary>Returns the edge's cheapest row, or −1 if it has none.</summary>
    [MethodImpl(Hot.Path)]
    public int Confirm(int from, int to)
    {
        int pair = from * k + to;
        Heap heap = heaps[pair] ??= new();
        int row;
        double margin;
        while (heap.TryPeek(out row, out margin) && shares.LoadIn(row, from) == 0)
            heap.Dequeue();
        if (heap.Count == 0 ? double.IsFinite(floors[pair]) : margin > floors[pair])
            Refill(from, to, heap);
        Edges[pair] = heap.TryPeek(out row, out margin) ? margin : double.PositiveInfinity;
        return heap.Count > 0 ? row : -1;
    }

    /// <summary>A row that has come to a cluster can go on from there.</summary>
    [MethodImpl(Hot.Path)]
    public void Arrive(int row, int label)
    {
        ReadOnlySpan<double> all = costs.All(row, quota.LoadOf(row), 0);
        for (int to = 0; to < k; to++)
        {
            if (to != label && all[to] - all[label] < floors[label * k + to])
                Offer(label * k + to, row, all[to] - all[label]);
        }
    }

    [MethodImpl(Hot.Path)]
    private void Survey(int row, double[] prices, double reach, int thread, Buffer<(int, int, double)> list)
    {
        double load = quota.LoadOf(row);
        ReadOnlySpan<double> all = costs.All(row, load > 0 ? load : 1, thread);
        if (load == 0)
        {
            shares.Labels[row] = RowCosts.Cheapest(all, new double[k], 0);
            return;
        }

        int label = shares.Labels[row] = RowCosts.Cheapest(all, prices, shares.Labels[row]);
        Span<double> own = threadFloors[thread].AsSpan(label * k, all.Length);
        double cost = all[label];
        double near = list.Count < RowCosts.BlockRows / 4 ? cost + prices[label] + reach : double.NegativeInfinity;
        for (int to = 0; to < all.Length; to++)
        {
            if (all[to] + prices[to] < near && to != label)
                list.Add((label * k + to, row, all[to] - cost));
            else
                own[to] = double.MinNative(own[to], all[to] - cost);
        }
    }

    private void Offer(int pair, int row, double margin)
    {
        (heaps[pair] ??= new()).Enqueue(row, margin);
        Edges[pair] = Math.Min(Edges[pair], margin);
    }

    /// <summary>Each refill of a pair takes more rows than the last, so that all of them together read its cluster only a few times.</summary>
    [MethodImpl(Hot.Path)]
    private void Refill(int from, int to, Heap heap)
    {
        heap.Wanted = 4 * Math.Min(heap.Wanted, 1 << 24) + FirstRefill;
        double floor = double.PositiveInfinity;
        cheapest.Clear();
        foreach (int row in shares.SeenIn(from))
        {
            if (shares.LoadIn(row, from) == 0 || (costs.Of(row, to) - costs.Of(row, from)) / quota.LoadOf(row) is var margin && margin >= floor)
                continue;
            cheapest.Enqueue(row, -margin);
            if (cheapest.Count > heap.Wanted && cheapest.TryDequeue(out _, out double dropped))
                floor = -dropped;
        }

        heap.Clear();
        foreach ((int row, double negated) in cheapest.UnorderedItems)
            heap.Enqueue(row, -negated);
        floors[from * k + to] = floor;
        costs.Work += 2 * costs.Context.Work.Read(shares.SeenIn(from).Length);
    }

    private sealed class Heap : PriorityQueue<int, double>
    {
        public int Wanted { get; set; }
    }
}
