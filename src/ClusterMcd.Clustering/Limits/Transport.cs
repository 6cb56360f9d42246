using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// The cheapest way to bring the rows' loads within the limits, if a load may be split. Its dual has only a price for each
/// center. Rows always lie where cost and price are least, and successive shortest paths among the clusters raise the prices of
/// those that hold too much. One more node, the pool, takes what each cluster keeps; a price is above the pool's only at an upper
/// limit.
/// </summary>
internal sealed class Transport
{
    /// <summary>
    /// Caps the paths of one solve, for each row and each edge. A sound solve takes about one path for each row that moves, and
    /// one for each edge whose bound was too low.
    /// </summary>
    private const int MostPathsPerEdge = 100;

    private readonly RowCosts costs;
    private readonly Quota quota;
    private readonly EdgeHeaps edgeHeaps;

    /// <summary>The pool's index among the nodes, which is also the number of clusters.</summary>
    private readonly int pool;

    /// <summary>For each cluster, the load that it passes to the pool. It always lies within the cluster's limits.</summary>
    private readonly double[] kept;

    /// <summary>For each node, the load that it has beyond what it keeps. A negative excess is a lack.</summary>
    private readonly double[] excess;
    private readonly double[] distances;
    private readonly int[] previous;

    /// <summary>For each node of the path, the row that carries load into it, or −1 on an edge of the pool.</summary>
    private readonly int[] movers;
    private readonly bool[] isSettled;
    private readonly Stack<int> path = new();

    // How far the prices moved in the last solve, and in the last on all rows. The next will need the rows within about that.
    private double priceSwing;
    private double fullPriceSwing;

    public Transport(RowCosts costs, Quota quota)
    {
        this.costs = costs;
        this.quota = Tightened(quota);
        Limits = this.quota;
        pool = costs.K;
        Flow = new(quota);
        edgeHeaps = new(costs, quota, Flow);
        Prices = new double[pool + 1];
        kept = new double[pool];
        excess = new double[pool + 1];
        distances = new double[pool + 1];
        previous = new int[pool + 1];
        movers = new int[pool + 1];
        isSettled = new bool[pool + 1];
    }

    /// <summary>Where the rows' loads now lie.</summary>
    public FractionalAssignment Flow { get; }

    /// <summary>The dual solution: a price for each center, and then 0 for the pool.</summary>
    public double[] Prices { get; }

    /// <summary>The limits in force: the quota, or narrower ones while the transport is being rounded.</summary>
    private Quota Limits { get; set; }

    /// <summary>Forgets all that earlier centers led to, and starts from these prices.</summary>
    public void Restart(double[]? prices)
    {
        Array.Clear(Prices);
        prices?.AsSpan(0, pool).CopyTo(Prices);
        Array.Clear(Flow.Labels);
        priceSwing = 0;
        fullPriceSwing = 0;
    }

    /// <summary>Solves for the centers as they now are, from the last prices. Returns false if it was cut short.</summary>
    /// <param name="some">The rows that may move, if not all. The limits must then hold as the rows lie.</param>
    /// <param name="gaps">Receives how much more each row's second choice costs at those prices.</param>
    public bool Solve(int[]? some = null, double[]? gaps = null)
    {
        double[] before = [.. Prices];
        Limits = quota;
        edgeHeaps.Restart(Prices, some is null ? Math.Max(priceSwing, fullPriceSwing) : priceSwing, some, gaps);
        double[] loads = quota.LoadsUnder(Flow.Labels);
        for (int label = 0; label < pool; label++)
        {
            // A positive price holds a cluster at its upper limit, and a negative one at its lower limit.
            double wanted = Prices[label] == 0 ? loads[label] : Prices[label] * double.PositiveInfinity;
            kept[label] = Math.Clamp(wanted, quota.Low[label], quota.High[label]);
            excess[label] = loads[label] - kept[label];
        }

        bool isBalanced = Balance();
        double[] changes = [.. Prices.Zip(before, (now, then) => now - then).Take(pool)];
        priceSwing = changes.Max() - changes.Min();
        fullPriceSwing = some is null ? priceSwing : fullPriceSwing;
        return isBalanced;
    }

    /// <summary>Solves for the same centers under narrower limits. Returns false if it was cut short.</summary>
    public bool Narrow(Quota narrower)
    {
        Limits = narrower;
        for (int label = 0; label < pool; label++)
        {
            double allowed = Math.Clamp(kept[label], narrower.Low[label], narrower.High[label]);
            excess[label] += kept[label] - allowed;
            kept[label] = allowed;
        }

        return Balance();
    }

    /// <summary>
    /// Returns prices that put the borders between the rows. Those of the shortest paths leave a row on each border that was
    /// crossed.
    /// </summary>
    public double[] CenteredPrices()
    {
        double[] prices = Prices[..pool];
        for (int round = 0; round < Math.Min(pool + 2, 50) && prices.Any(price => price != 0); round++)
        {
            for (int label = 0; label < pool; label++)
                Center(prices, label);
            if ((round + 1.0) * pool * pool > WorkModel.WorthTiming && costs.Context.Deadline.Passed)
                break;
        }

        return prices;
    }

    /// <summary>Makes the edges exact wherever a row may lie on a border.</summary>
    public void ConfirmBorders()
    {
        for (int from = 0; from < pool; from++)
        {
            for (int to = 0; to < pool; to++)
            {
                if (to != from && Reduced(from, to) <= 1e-9 * (Math.Abs(Prices[from]) + Math.Abs(Prices[to])))
                    edgeHeaps.Confirm(from, to);
            }
        }
    }

    /// <summary>
    /// Returns the quota with equal lower and upper limits if those at one end add up to the whole load, since every cluster then
    /// holds exactly that much.
    /// </summary>
    private static Quota Tightened(Quota quota)
    {
        if (quota.High.Sum() == quota.Total)
            return quota with { Low = quota.High };
        return quota.Low.Sum() == quota.Total ? quota with { High = quota.Low } : quota;
    }

    /// <summary>Moves one price to the middle of the range in which no row would change its cluster.</summary>
    private void Center(double[] prices, int label)
    {
        double low = double.NegativeInfinity;
        double high = double.PositiveInfinity;
        for (int other = 0; other < pool; other++)
        {
            if (other == label)
                continue;
            low = Math.Max(low, prices[other] - edgeHeaps.Edges[other * pool + label]);
            high = Math.Min(high, prices[other] + edgeHeaps.Edges[label * pool + other]);
        }

        double room = Math.Min(prices[label] - low, high - prices[label]);
        if (double.IsFinite(high - low) && (prices[label] != 0 || room < 1e-9 * (high - low)))
            prices[label] = (low + high) / 2;
    }

    private double MedianPrice()
    {
        Array.Copy(Prices, distances, pool);
        Array.Sort(distances, 0, pool);
        return distances[pool / 2];
    }

    /// <summary>
    /// Sends each excess to where load is lacking, by successive shortest paths. Returns false if the time or the paths ran out
    /// first.
    /// </summary>
    private bool Balance()
    {
        excess[pool] = kept.Sum() - quota.Total;
        double workAtStart = costs.Work;
        long pathsLeft = MostPathsPerEdge * (costs.Rows + (long)pool * pool);
        bool isCutShort = false;
        for (int source = 0; source <= pool; source++)
        {
            while (!isCutShort && excess[source] > quota.Slack)
            {
                int sink = FindPath(source);
                if (sink < 0)
                    break;
                Augment(source, sink);
                pathsLeft--;
                isCutShort = pathsLeft == 0 || costs.IsOverdue(workAtStart);
            }
        }

        // Where every load is fixed, only differences of prices count. A large part that most of them share would cost digits.
        if (Limits.Low.AsSpan().SequenceEqual(Limits.High))
            Prices[pool] = MedianPrice();
        for (int label = 0; label < pool; label++)
        {
            bool isBetweenLimits = kept[label] > Limits.Low[label] && kept[label] < Limits.High[label];
            Prices[label] = isBetweenLimits ? 0 : Prices[label] - Prices[pool];
        }
        Prices[pool] = 0;
        return !isCutShort;
    }

    /// <summary>
    /// Returns an edge's reduced cost: its cost plus the difference of the prices. An edge of the pool is free while it has room.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Reduced(int from, int to)
    {
        double edge;
        if (from == pool || to == pool)
            edge = Room(from, to) > 0 ? 0 : double.PositiveInfinity;
        else
            edge = edgeHeaps.Edges[from * pool + to];
        return edge + Prices[to] - Prices[from];
    }

    /// <summary>How much can pass between a cluster and the pool.</summary>
    private double Room(int from, int to) => from == pool ? kept[to] - Limits.Low[to] : Limits.High[from] - kept[from];

    /// <summary>
    /// Finds the nearest node that lacks load by Dijkstra's algorithm, or −1 if there is none. It raises prices so that the path
    /// there costs nothing.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private int FindPath(int source)
    {
        Array.Fill(distances, double.PositiveInfinity);
        Array.Clear(isSettled);
        distances[source] = 0;
        int node = source;
        int settled = 0;
        for (; node >= 0 && excess[node] >= 0; settled++)
        {
            isSettled[node] = true;
            int next = -1;
            double nearest = double.PositiveInfinity;
            for (int to = 0; to < distances.Length; to++)
            {
                if (isSettled[to])
                    continue;
                double distance = distances[node] + double.MaxNative(0, Reduced(node, to));
                if (distance < distances[to])
                {
                    distances[to] = distance;
                    previous[to] = node;
                }
                if (distances[to] < nearest)
                {
                    nearest = distances[to];
                    next = to;
                }
            }

            node = next;
        }

        for (int other = 0; other < distances.Length && node >= 0; other++)
            Prices[other] += isSettled[other] ? distances[node] - distances[other] : 0;
        costs.Work += costs.Context.Work.Paths(settled, 0, pool);
        return node;
    }

    /// <summary>Moves as much along the path as it can take, unless one of its edges turns out dearer than was thought.</summary>
    [MethodImpl(Hot.Path)]
    private void Augment(int source, int sink)
    {
        double load = Math.Min(excess[source], -excess[sink]);
        path.Clear();
        for (int node = sink; node != source; node = previous[node])
            path.Push(node);
        bool holds = true;
        movers[source] = -1;
        foreach (int to in path)
        {
            int from = previous[to];
            if (from == pool || to == pool)
            {
                movers[to] = -1;
                load = Math.Min(load, Room(from, to));
                continue;
            }

            double assumed = edgeHeaps.Edges[from * pool + to];
            movers[to] = edgeHeaps.Confirm(from, to);
            holds &= edgeHeaps.Edges[from * pool + to] <= assumed;

            // A row that only passes through a cluster is not held to the part of it that lies there.
            if (holds && movers[to] != movers[from])
                load = Math.Min(load, Flow.LoadIn(movers[to], from));
        }

        if (!holds)
            return;
        foreach (int to in path)
            Pass(previous[to], to, load);
        excess[source] -= load;
        excess[sink] += load;
    }

    /// <summary>Moves load along one edge of the path.</summary>
    private void Pass(int from, int to, double load)
    {
        if (from == pool)
        {
            kept[to] = load == Room(from, to) ? Limits.Low[to] : kept[to] - load;
        }
        else if (to == pool)
        {
            kept[from] = load == Room(from, to) ? Limits.High[from] : kept[from] + load;
        }
        else
        {
            Flow.Move(movers[to], from, to, load);
            edgeHeaps.Arrive(movers[to], to);
            costs.Work += costs.Context.Work.Paths(0, 1, pool);
        }
    }
}
