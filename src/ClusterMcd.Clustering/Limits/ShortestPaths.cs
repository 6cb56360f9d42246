using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>How an attempt to bring the loads within their limits ended.</summary>
internal enum Balance
{
    Reached,

    /// <summary>Some excess is left, and no arcs lead from it to a cluster with room.</summary>
    Stuck,

    /// <summary>The time or the paths ran out.</summary>
    CutShort,
}

/// <summary>
/// Solves a transport on its arcs, by successive shortest paths. Rows always lie where cost and price are least, and each path
/// among the clusters raises the prices of those that hold too much. One more node, the pool, takes what each cluster keeps. A
/// price is above the pool's only at an upper limit, and below it only at a lower one.
/// </summary>
internal sealed class ShortestPaths
{
    /// <summary>
    /// Caps the paths of one solve, for each row and cluster. A sound one takes about one for each row that moves.
    /// </summary>
    private const int MostPathsPerRow = 1000;

    private readonly RowCosts costs;
    private readonly FractionalAssignment flow;
    private readonly ClusterGraph graph;
    private readonly double[] prices;

    /// <summary>The pool's index among the nodes, which is also the number of clusters.</summary>
    private readonly int pool;

    /// <summary>For each cluster, the load that it passes to the pool. It always lies within the cluster's limits.</summary>
    private readonly double[] kept;

    /// <summary>For each node, the load that it has beyond what it keeps. A negative excess is a lack.</summary>
    private readonly double[] excess;

    // The state of Dijkstra's algorithm. A distance is infinite unless its node is listed as reached.
    private readonly double[] distances;
    private readonly int[] previous;
    private readonly Buffer<int> reached = new();
    private readonly PriorityQueue<int, double> frontier = new();
    private double sinkDistance;
    private int sink;

    /// <summary>The edges of the path that was found, from the last to the first.</summary>
    private readonly Buffer<Hop> path = new();

    private Quota limits;
    private bool hasGraph;

    public ShortestPaths(RowCosts costs, Quota quota, FractionalAssignment flow, ClusterGraph graph, double[] prices)
    {
        this.costs = costs;
        this.flow = flow;
        this.graph = graph;
        this.prices = prices;
        limits = quota;
        pool = costs.K;
        kept = new double[pool];
        excess = new double[pool + 1];
        distances = new double[pool + 1];
        previous = new int[pool + 1];
        Array.Fill(distances, double.PositiveInfinity);
    }

    /// <summary>The load that lies beyond what the clusters keep.</summary>
    public double TotalExcess => excess.Sum(each => Math.Max(0, each));

    /// <summary>Starts from whole rows that each lie on their cheapest arc.</summary>
    public void Start(Quota quota)
    {
        limits = quota;
        hasGraph = false;
        double[] loads = quota.LoadsUnder(flow.Labels);
        for (int label = 0; label < pool; label++)
        {
            // A positive price holds a cluster at its upper limit, and a negative one at its lower limit.
            double wanted = prices[label] == 0 ? loads[label] : prices[label] * double.PositiveInfinity;
            kept[label] = Math.Clamp(wanted, quota.Low[label], quota.High[label]);
            excess[label] = loads[label] - kept[label];
        }

        excess[pool] = kept.Sum() - quota.Total;
    }

    /// <summary>Goes on from the last solution, under narrower limits.</summary>
    public void Narrow(Quota narrower)
    {
        limits = narrower;
        for (int label = 0; label < pool; label++)
        {
            double allowed = Math.Clamp(kept[label], narrower.Low[label], narrower.High[label]);
            excess[label] += kept[label] - allowed;
            kept[label] = allowed;
        }

        excess[pool] = kept.Sum() - narrower.Total;
    }

    /// <summary>Sends each excess to where load is lacking.</summary>
    /// <param name="workAtStart">The work at which the task began that this is a part of.</param>
    public Balance Run(double workAtStart)
    {
        long pathsLeft = MostPathsPerRow * ((long)costs.Rows + pool);
        Balance balance = Balance.Reached;
        for (int source = 0; source <= pool; source++)
        {
            while (balance != Balance.CutShort && excess[source] > limits.Slack)
            {
                if (!FindPath(source))
                {
                    balance = Balance.Stuck;
                    break;
                }

                Augment(source);
                pathsLeft--;
                if (pathsLeft == 0 || costs.IsOverdue(workAtStart))
                    balance = Balance.CutShort;
            }
        }

        ZeroThePool();
        return balance;
    }

    /// <summary>Shifts all prices so that the pool's is 0.</summary>
    private void ZeroThePool()
    {
        // Where every load is fixed, only differences of prices count. A large part that most of them share would cost digits.
        if (limits.Low.AsSpan().SequenceEqual(limits.High))
        {
            double[] sorted = prices[..pool];
            Array.Sort(sorted);
            prices[pool] = sorted[pool / 2];
        }

        for (int label = 0; label < pool; label++)
        {
            bool isBetweenLimits = kept[label] > limits.Low[label] && kept[label] < limits.High[label];
            prices[label] = isBetweenLimits ? 0 : prices[label] - prices[pool];
        }

        prices[pool] = 0;
    }

    /// <summary>Returns how much can pass between a cluster and the pool.</summary>
    private double Room(int from, int to) => from == pool ? kept[to] - limits.Low[to] : limits.High[from] - kept[from];

    /// <summary>
    /// Finds the nearest node that lacks load by Dijkstra's algorithm, and raises prices so that the path there costs nothing.
    /// Returns false if there is none.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private bool FindPath(int source)
    {
        if (!hasGraph)
            graph.Build();
        hasGraph = true;
        sinkDistance = double.PositiveInfinity;
        long edges = 0;
        Reach(source, source, 0);
        while (frontier.TryDequeue(out int node, out double distance) && distance < sinkDistance)
        {
            if (distance == distances[node])
                edges += Expand(node);
        }

        bool isFound = sinkDistance < double.PositiveInfinity;
        foreach (int node in reached.Span)
        {
            if (isFound && distances[node] < sinkDistance)
                prices[node] += sinkDistance - distances[node];
            distances[node] = double.PositiveInfinity;
        }

        costs.Work += WorkModel.Path(reached.Count, edges);
        reached.Clear();
        frontier.Clear();
        return isFound;
    }

    /// <summary>
    /// Follows the edges of a node whose distance is final, and returns their number. Those of the pool are free.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private int Expand(int node)
    {
        double distance = distances[node];
        double price = prices[node];
        if (node == pool)
        {
            for (int to = 0; to < pool; to++)
            {
                if (Room(pool, to) > 0)
                    Reach(pool, to, distance + double.MaxNative(0, prices[to] - price));
            }

            return pool;
        }

        if (Room(node, pool) > 0)
            Reach(node, pool, distance + double.MaxNative(0, prices[pool] - price));
        ReadOnlySpan<int> targets = graph.TargetsOf(node);
        ReadOnlySpan<double> margins = graph.MarginsOf(node);
        for (int edge = 0; edge < targets.Length; edge++)
            Reach(node, targets[edge], distance + double.MaxNative(0, margins[edge] + prices[targets[edge]] - price));
        return targets.Length;
    }

    /// <summary>Records a way to a node, if it is the shortest so far and shorter than that to the nearest sink.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reach(int from, int to, double distance)
    {
        if (!(distance < double.MinNative(distances[to], sinkDistance)))
            return;
        if (double.IsPositiveInfinity(distances[to]))
            reached.Add(to);
        distances[to] = distance;
        previous[to] = from;
        if (excess[to] < 0)
        {
            sink = to;
            sinkDistance = distance;
        }
        else
        {
            frontier.Enqueue(to, distance);
        }
    }

    /// <summary>Moves as much load along the path as it can take.</summary>
    [MethodImpl(Hot.Path)]
    private void Augment(int source)
    {
        path.Clear();
        for (int to = sink; to != source; to = previous[to])
        {
            int from = previous[to];
            path.Add(new(from, to, from == pool || to == pool ? Hop.NoRow : graph.CheapestRow(from, to)));
        }

        double load = Math.Min(excess[source], -excess[sink]);
        for (int i = 0; i < path.Count; i++)
        {
            // A row that only passes through a cluster is not held to the part of it that lies there.
            (int from, int to, int row) = path[i];
            if (row == Hop.NoRow)
                load = Math.Min(load, Room(from, to));
            else if (i + 1 == path.Count || path[i + 1].Row != row)
                load = Math.Min(load, flow.LoadIn(row, from));
        }

        for (int i = path.Count - 1; i >= 0; i--)
            Pass(path[i], load);
        excess[source] -= load;
        excess[sink] += load;
        costs.Work += WorkModel.MoveAlongArcs(path.Count);
    }

    /// <summary>Moves load along one edge of the path. An edge of the pool that is filled ends exactly at its limit.</summary>
    private void Pass(Hop hop, double load)
    {
        (int from, int to, int row) = hop;
        if (from == pool)
            kept[to] = load == Room(from, to) ? limits.Low[to] : kept[to] - load;
        else if (to == pool)
            kept[from] = load == Room(from, to) ? limits.High[from] : kept[from] + load;
        else
            graph.Move(row, from, to, load);
    }

    /// <summary>An edge of a path, with the row that carries load along it.</summary>
    private readonly record struct Hop(int From, int To, int Row)
    {
        /// <summary>Stands for the row on an edge of the pool.</summary>
        public const int NoRow = -1;
    }
}
