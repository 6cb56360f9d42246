using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// The edges between clusters: for each pair, the least that a unit of load costs more in the second than in the first. A pair
/// keeps a heap of its cheapest rows, and a floor under all its others. Only when the heap runs out are those read.
/// </summary>
internal sealed class EdgeHeaps(RowCosts costs, Quota quota, FractionalAssignment flow)
{
    /// <summary>The number of rows that the first refill of a heap takes.</summary>
    private const int FirstRefill = 16;

    private readonly int k = costs.K;

    /// <summary>For each pair, a lower bound on the margins of the rows that are not in its heap.</summary>
    private readonly double[] floors = new double[costs.K * costs.K];
    private readonly Heap?[] heaps = new Heap?[costs.K * costs.K];
    private readonly double[]?[] threadFloors = new double[]?[costs.Context.Runner.Threads];
    private readonly Buffer<(int Pair, int Row, double Margin)>[] listed =
    [
        .. Enumerable.Range(0, costs.Blocks).Select(_ => new Buffer<(int, int, double)>()),
    ];
    private readonly int[][] nearLists =
    [
        .. Enumerable.Range(0, costs.Context.Runner.Threads).Select(_ => new int[costs.Stride + RowCosts.Spacing]),
    ];

    /// <summary>Prices of 0 for all centers, for the rows that have no load.</summary>
    private readonly double[] free = costs.Padded(new double[costs.K]);
    private readonly PriorityQueue<int, double> cheapest = new();

    /// <summary>At from · k + to, a lower bound on that edge. <see cref="Confirm"/> makes it exact.</summary>
    public double[] Edges { get; } = new double[costs.K * costs.K];

    /// <summary>
    /// Gives each row its cheapest center under the prices, and lists those that a change of this size would move.
    /// </summary>
    /// <param name="prices">For each center.</param>
    /// <param name="priceSwing">The size of that change.</param>
    /// <param name="some">The rows that may move, if not all.</param>
    /// <param name="gaps">Receives how much more each row's second choice costs.</param>
    [MethodImpl(Hot.Path)]
    public void Restart(double[] prices, double priceSwing, int[]? some, double[]? gaps)
    {
        for (int thread = 0; thread < threadFloors.Length; thread++)
        {
            threadFloors[thread] ??= new double[k * costs.Stride + RowCosts.Spacing];
            Array.Fill(threadFloors[thread]!, double.PositiveInfinity);
        }
        Array.ForEach(listed, list => list.Clear());
        double[] padded = costs.Padded(prices);
        costs.ForEachRow(
            [MethodImpl(Hot.Path)] (row, thread, block) => Survey(row, padded, priceSwing, thread, listed[block], gaps),
            some
        );
        flow.Restart(some);
        for (int pair = 0; pair < floors.Length; pair++)
        {
            floors[pair] = double.PositiveInfinity;
            foreach (double[]? own in threadFloors)
                floors[pair] = Math.Min(floors[pair], own![pair / k * costs.Stride + pair % k]);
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

    /// <summary>Makes an edge exact, and returns its cheapest row, or −1 if it has none.</summary>
    [MethodImpl(Hot.Path)]
    public int Confirm(int from, int to)
    {
        int pair = from * k + to;
        Heap heap = heaps[pair] ??= new();
        int row;
        double margin;
        while (heap.TryPeek(out row, out margin) && flow.LoadIn(row, from) == 0)
            heap.Dequeue();
        bool mayLackCheapest = heap.Count == 0 ? double.IsFinite(floors[pair]) : margin > floors[pair];
        if (mayLackCheapest)
            Refill(from, to, heap);
        Edges[pair] = heap.TryPeek(out row, out margin) ? margin : double.PositiveInfinity;
        return heap.Count > 0 ? row : -1;
    }

    /// <summary>Offers a row that has just come to a cluster to the edges that lead out of it.</summary>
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

    /// <summary>
    /// Gives one row its cheapest center. It lists the row for the edges that it is near, and lowers the floors of the others.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private void Survey(int row, double[] prices, double priceSwing, int thread, Buffer<(int, int, double)> list, double[]? gaps)
    {
        double load = quota.LoadOf(row);
        Span<double> all = costs.All(row, load > 0 ? load : 1, thread);
        if (load == 0)
        {
            flow.Labels[row] = Priced.Cheapest(all, free, 0);
            return;
        }

        int label = Priced.Cheapest(all, prices, flow.Labels[row]);
        flow.Labels[row] = label;
        bool hasRoom = list.Count < RowCosts.BlockRows / 4;
        double threshold = hasRoom ? all[label] + prices[label] + priceSwing : double.NegativeInfinity;
        Span<int> near = nearLists[thread];
        Span<double> ownFloors = threadFloors[thread].AsSpan(label * all.Length, all.Length);
        int count = Priced.Sift(all, prices, all[label], threshold, ownFloors, near);
        foreach (int to in near[..count])
        {
            if (to != label)
                list.Add((label * k + to, row, all[to] - all[label]));
        }

        double own = all[label] + prices[label];
        all[label] = double.PositiveInfinity;
        gaps?[row] = Priced.Least(all, prices) - own;
    }

    private void Offer(int pair, int row, double margin)
    {
        Heap heap = heaps[pair] ??= new();
        heap.Enqueue(row, margin);
        Edges[pair] = Math.Min(Edges[pair], margin);
    }

    /// <summary>
    /// Fills a pair's heap anew with the cheapest rows of its first cluster, and sets the floor under the rest. Each refill of a
    /// pair takes more rows than the last, so that all of them together read its cluster only a few times.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private void Refill(int from, int to, Heap heap)
    {
        heap.Wanted = 4 * Math.Min(heap.Wanted, 1 << 24) + FirstRefill;
        double floor = double.PositiveInfinity;
        cheapest.Clear();
        Buffer<int> rows = flow.SeenIn(from);
        ReadOnlySpan<double> margins = costs.Margins(rows, from, to);
        for (int i = 0; i < margins.Length; i++)
        {
            double margin = margins[i] / quota.LoadOf(rows[i]);
            if (!(margin < floor) || flow.LoadIn(rows[i], from) == 0)
                continue;
            cheapest.Enqueue(rows[i], -margin);
            if (cheapest.Count > heap.Wanted && cheapest.TryDequeue(out _, out double dropped))
                floor = -dropped;
        }

        heap.Clear();
        foreach ((int row, double negated) in cheapest.UnorderedItems)
            heap.Enqueue(row, -negated);
        floors[from * k + to] = floor;
    }

    private sealed class Heap : PriorityQueue<int, double>
    {
        /// <summary>The number of rows that its last refill asked for.</summary>
        public int Wanted { get; set; }
    }
}
