using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// The boundary vertices under limits: two clusters swap a row each, or one passes a row where the limits allow it. A center
/// without rows is offered the costliest that it can take. Longer cycles at the present centers are left to the transport.
/// </summary>
internal sealed class ExchangeVertices(LimitedAssignment assignment, Truncation truncation)
    : CenterVertices(assignment, truncation.Tolerance)
{
    /// <summary>How many rows of each cluster are candidates for a swap with one neighbor.</summary>
    private const int Depth = 8;

    /// <summary>
    /// Beyond this work for a pass, swaps are left out. Each gains less than one row's cost, and sets off more passes.
    /// </summary>
    private const double LargePass = 2e7;

    private readonly ExchangeSolver solver = new(assignment);
    private readonly List<RatedSwap> listed = [];
    private readonly double[] scratch = new double[assignment.Context.Columns];

    /// <summary>Lists the most promising swap of each pair of neighbors.</summary>
    public override int Truncate()
    {
        listed.Clear();
        double[] loads = assignment.Quota.LoadsUnder(assignment.Labels);
        ListFillings(loads);
        bool isLarge = Context.Work.PricedPass(assignment.Rows.Count, assignment.Centers.Count) > LargePass;
        if (truncation.Mu == 0 || isLarge || assignment.Work > truncation.WorkCap)
            return Math.Min(1, listed.Count);

        double[] responses = [.. assignment.Clusters.Select(cluster => cluster.IsFixed ? 0 : 1.0 / (cluster.Count + 1))];
        assignment.ExchangeCandidates.Find(assignment.Labels, assignment.Prices, responses, Depth);
        var promise = new Promise(assignment, loads, truncation.Mu, scratch);
        foreach (ClusterPair pair in assignment.ExchangeCandidates.Pairs())
        {
            assignment.Work += Context.Work.Read(pair.Outward.Length * pair.Back.Length);
            if (Swap.Best(pair, assignment.Labels, promise, 0) is { } best)
                listed.Add(best);
        }

        return Math.Min(1, listed.Count);
    }

    /// <summary>
    /// Solves the most promising swaps first. No cluster takes part in two of them, so that their gains add up.
    /// </summary>
    protected override void SolveInto(Proposal proposal)
    {
        int[] Weighted(SwapRow each) => each.IsNone || assignment.Rows.WeightOf(each.Row) == 0 ? [] : [each.Row];

        HashSet<int> busy = [];
        solver.Work = 0;
        foreach ((Swap swap, _) in listed.OrderByDescending(each => each.Rating))
        {
            if (busy.Contains(swap.First) || busy.Contains(swap.Second))
                continue;
            double gain = solver.Solve(swap.First, swap.Second, Weighted(swap.Out), Weighted(swap.Back), LeastGain);
            if (gain == 0)
                continue;
            busy.UnionWith([swap.First, swap.Second]);
            foreach (RowMove move in swap.Moves())
                proposal.RowMoves.Add(move);
            if (swap.First < assignment.Centers.Count)
                proposal.Add(swap.First, solver.Targets.AsSpan(0, Context.Columns));
            if (swap.Second < assignment.Centers.Count)
                proposal.Add(swap.Second, solver.Targets.AsSpan(Context.Columns));
            proposal.Offset += Math.Max(0, swap.Offset);
            proposal.Gain += gain;
        }

        assignment.Work += solver.Work;
    }

    /// <summary>
    /// Lists, for each free center without rows, the costliest row that it can take. These come before all swaps.
    /// </summary>
    private void ListFillings(double[] loads)
    {
        int[] labels = assignment.Labels;
        for (int empty = Context.FixedCount; empty < assignment.Centers.Count; empty++)
        {
            if (assignment.Clusters[empty].Count > 0)
                continue;
            int to = empty;
            Swap[] costliest =
            [
                .. Enumerable
                    .Range(0, labels.Length)
                    .Select(row => new Swap(labels[row], to, new(row, assignment.Quota.LoadOf(row), 0, 0), SwapRow.None))
                    .Where(swap => swap.First != to && swap.Breaches(assignment.Quota, loads) == (0, 0))
                    .OrderByDescending(swap => assignment.CostOf(swap.Out.Row, swap.First))
                    .Take(1),
            ];
            listed.AddRange(costliest.Select(swap => new RatedSwap(swap, double.MaxValue)));
        }
    }

    /// <summary>Rates a swap by its likely gain: exact for the sum of squares at equal weights, and a guide otherwise.</summary>
    private readonly struct Promise(LimitedAssignment assignment, double[] loads, double mu, double[] scratch) : ISwapRating
    {
        [MethodImpl(Hot.Path)]
        public double Of(in Swap swap)
        {
            double lost = swap.Out.IsNone ? 0 : assignment.Rows.WeightOf(swap.Out.Row);
            double gained = swap.Back.IsNone ? 0 : assignment.Rows.WeightOf(swap.Back.Row);
            if (swap.Breaches(assignment.Quota, loads) != (0, 0) || swap.Offset > mu * (lost + gained))
                return double.NegativeInfinity;

            // A center responds to the offset between the two rows, or to a lone row's offset from it.
            double atFirst = swap.Out.Own + swap.Back.Other;
            double atSecond = swap.Out.Other + swap.Back.Own;
            if (!swap.Out.IsNone && !swap.Back.IsNone)
            {
                atFirst = Math.Max(lost, gained) * CostBetween(swap.Out.Row, swap.Back.Row);
                atSecond = atFirst;
            }

            double response =
                Response(assignment.Clusters[swap.First], lost, gained, atFirst)
                + Response(assignment.Clusters[swap.Second], gained, lost, atSecond);
            return (assignment.Context.Objective.IsSummable ? 1 : 2) * response - swap.Offset;
        }

        /// <summary>What a center gains by following its rows, after it has lost and gained these weights.</summary>
        private static double Response(Cluster cluster, double lost, double gained, double cost)
        {
            double weight = cluster.Weight - lost + gained;
            return cluster.IsFixed || weight <= 0 ? 0 : Math.Max(lost, gained) * cost / weight;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private double CostBetween(int one, int other)
        {
            RowStore rows = assignment.Rows;
            ReadOnlySpan<double> first = rows[one];
            if (!rows.IsInPlace)
            {
                first.CopyTo(scratch);
                first = scratch;
            }

            return assignment.Context.Objective.CostAt(Exact.Measure(assignment.Context.Metric, first, rows[other]));
        }
    }
}
