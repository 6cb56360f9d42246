using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// The boundary vertices under limits: two clusters exchange a row each, or one passes a row where the limits allow it. A center
/// without rows is offered the costliest that it can take. Longer cycles at the present centers are the transport's.
/// </summary>
internal sealed class ExchangeVertices(LimitedAssignment assignment, Truncation truncation)
    : CenterVertices(assignment, truncation.Tolerance)
{
    private const int Depth = 8;
    private const int None = -1;

    private readonly TrialCluster trial = new(assignment);
    private readonly List<Exchange> listed = [];
    private readonly List<Exchange> taken = [];
    private readonly double[] targets = new double[2 * assignment.Context.Columns];
    private double[] loads = [];

    public override int Truncate()
    {
        listed.Clear();
        loads = assignment.Quota.LoadsUnder(assignment.Labels);
        ListFillings();
        if (truncation.Mu == 0 || assignment.Work > truncation.WorkLimit)
            return Math.Min(1, listed.Count);

        double[] responses = [.. assignment.Clusters.Select(cluster => cluster.IsFixed ? 0 : 1.0 / (cluster.Count + 1))];
        assignment.ExchangeCandidates.Find(assignment.Labels, assignment.Prices, responses, Depth);
        foreach ((int first, int second) in assignment.ExchangeCandidates.Pairs)
            ListBest(first, second);
        return Math.Min(1, listed.Count);
    }

    /// <summary>The most promising first, and no cluster in two of them, so that their prices add up.</summary>
    protected override void SolveInto(Proposal proposal)
    {
        taken.Clear();
        HashSet<int> busy = [];
        trial.Work = 0;
        foreach (Exchange exchange in listed.OrderByDescending(each => each.Promise))
        {
            if (busy.Contains(exchange.First) || busy.Contains(exchange.Second) || GainOf(exchange) is not (> 0 and double gain))
                continue;
            busy.UnionWith([exchange.First, exchange.Second]);
            taken.Add(exchange);
            proposal.Add(exchange.First, targets.AsSpan(0, Context.Columns));
            proposal.Add(exchange.Second, targets.AsSpan(Context.Columns));
            proposal.Offset += Math.Max(0, exchange.Offset);
            proposal.Gain += gain;
        }

        assignment.Work += trial.Work;
    }

    protected override void Take(Proposal proposal)
    {
        foreach (Exchange exchange in taken)
        {
            if (exchange.Out != None)
                assignment.Labels[exchange.Out] = exchange.Second;
            if (exchange.Back != None)
                assignment.Labels[exchange.Back] = exchange.First;
        }

        assignment.Move(proposal);
    }

    private void ListFillings()
    {
        int[] labels = assignment.Labels;
        for (int empty = Context.FixedCount; empty < loads.Length; empty++)
        {
            if (assignment.Clusters[empty].Count > 0)
                continue;
            int to = empty;
            IEnumerable<int> free = Enumerable
                .Range(0, labels.Length)
                .Where(row => labels[row] != to && Allows(labels[row], to, assignment.Quota.LoadOf(row)));
            if (free.OrderByDescending(row => assignment.CostOf(row, labels[row])).FirstOrDefault(None) is not None and int costliest)
                listed.Add(new(labels[costliest], to, costliest, None, 0, double.MaxValue));
        }
    }

    /// <summary>The promise is exact for the sum of squares at equal weights, and a guide otherwise.</summary>
    [MethodImpl(Hot.Path)]
    private void ListBest(int first, int second)
    {
        Crossing nothing = new(None, 0, 0);
        Crossing[] outward = [nothing, .. assignment.ExchangeCandidates.Of(first, second)];
        Crossing[] back = [nothing, .. assignment.ExchangeCandidates.Of(second, first)];
        double LoadOf(Crossing each) => each.Row == None ? 0 : assignment.Quota.LoadOf(each.Row);
        double WeightOf(Crossing each) => each.Row == None ? 0 : assignment.Rows.WeightOf(each.Row);
        double Response(Cluster cluster, double lost, double gained, double cost) =>
            cluster.IsFixed || cluster.Weight - lost + gained <= 0
                ? 0
                : Math.Max(lost, gained) * cost / (cluster.Weight - lost + gained);

        Exchange best = default;
        double[] point = targets[..Context.Columns];
        foreach (Crossing leaving in outward)
        {
            assignment.Rows.CopyRow(Math.Max(0, leaving.Row), point);
            foreach (Crossing coming in back)
            {
                double offset = leaving.Other - leaving.Own + coming.Other - coming.Own;
                (double lost, double gained) = (WeightOf(leaving), WeightOf(coming));
                if (!Allows(first, second, LoadOf(leaving) - LoadOf(coming)) || offset > truncation.Mu * (lost + gained))
                    continue;
                bool isPair = leaving.Row != None && coming.Row != None;
                double apart = isPair
                    ? Math.Max(lost, gained)
                        * Context.Objective.CostAt(Exact.Measure(Context.Metric, point, assignment.Rows[coming.Row]))
                    : 0;
                double response = Response(assignment.Clusters[first], lost, gained, isPair ? apart : leaving.Own + coming.Other)
                    + Response(assignment.Clusters[second], gained, lost, isPair ? apart : leaving.Other + coming.Own);
                double promise = (Context.Objective.IsSummable ? 1 : 2) * response - offset;
                if (promise > best.Promise)
                    best = new(first, second, leaving.Row, coming.Row, offset, promise);
            }
        }

        assignment.Work += Context.Work.Read(outward.Length * back.Length);
        if (best.Promise > 0)
            listed.Add(best);
    }

    private bool Allows(int from, int to, double load) =>
        assignment.Quota.Breach(from, loads[from] - load) == 0 && assignment.Quota.Breach(to, loads[to] + load) == 0;

    /// <summary>The exact price, from the two subproblems. Leaves their solutions in the targets.</summary>
    private double GainOf(Exchange exchange)
    {
        int[] Members(int row) => row == None || assignment.Rows.WeightOf(row) == 0 ? [] : [row];

        double before = assignment.Clusters[exchange.First].Cost + assignment.Clusters[exchange.Second].Cost;
        double rounding =
            assignment.Clusters[exchange.First].PromiseRounding + assignment.Clusters[exchange.Second].PromiseRounding;
        double accuracy = Math.Max(LeastGain, 1e-11 * before + rounding);
        var first = trial.Price(
            exchange.First,
            assignment.Rows,
            Members(exchange.Back),
            Members(exchange.Out),
            targets.AsSpan(0, Context.Columns),
            accuracy
        );
        var second = trial.Price(
            exchange.Second,
            assignment.Rows,
            Members(exchange.Out),
            Members(exchange.Back),
            targets.AsSpan(Context.Columns),
            accuracy
        );
        double gain = before - (first.Cost - first.Gain) - (second.Cost - second.Gain);
        return gain > Math.Max(accuracy, 1e-11 * (first.Cost + second.Cost)) ? gain : 0;
    }

    /// <summary>The first cluster gives one row to the second, and gets one back. Either may be none.</summary>
    private readonly record struct Exchange(int First, int Second, int Out, int Back, double Offset, double Promise);
}
