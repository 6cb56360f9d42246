using System.Runtime.CompilerServices;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.LowerBounds;

/// <summary>
/// The Lagrange multipliers u of the relaxation, one for each row. For any u below the rows' caps, min f ≥ Σ w · u − k · max G,
/// where G is the <see cref="Surplus"/>. They are tuned so that this is high, on a pool of candidate centers, with the max
/// softened and the hinges rounded. None of that needs to be right: only the search of the boxes proves the bound.
/// </summary>
internal sealed class Multipliers
{
    /// <summary>The least share of the soft max's weight at which a candidate enters the gradient.</summary>
    private const double LeastShare = 1e-6;

    /// <summary>The width of a hinge as a share of its first multiplier, for each unit of softness.</summary>
    private const double WidthPerSoftness = 10;

    private readonly ProofTask task;
    private readonly RowTree tree;
    private readonly QuasiNewton optimizer = new();

    /// <summary>For each slot, the most that its multiplier may be.</summary>
    private readonly double[] caps;

    /// <summary>For each slot, the multiplier that it started with.</summary>
    private readonly double[] firsts;

    /// <summary>Each multiplier is its variable times its scale, which gives all variables about the same curvature.</summary>
    private readonly double[] scales;
    private readonly double[] variables;

    /// <summary>For each slot, the cost at which its rounded hinge ends: its multiplier plus half the hinge's width.</summary>
    private readonly double[] tops;

    /// <summary>For each slot, 1 / the width of its hinge.</summary>
    private readonly double[] sharpness;

    /// <summary>What one more center saves, roughly.</summary>
    private readonly double unit;

    public Multipliers(ProofTask task, RowTree tree, CostShape shape)
    {
        this.task = task;
        this.tree = tree;
        unit = task.Cost / task.Centers.Count * shape.Degree / Math.Max(2, tree.Columns);

        // No row needs a multiplier above twice the whole cost, and without that cap one that no candidate covers would rise for
        // ever.
        caps = Array.ConvertAll(tree.Rows, row => Math.Min(task.CapOf(row), 2 * task.Cost / task.Rows.WeightOf(row)));
        firsts = FirstMultipliers();
        scales =
        [
            .. firsts.Zip(tree.Weights, (multiplier, weight) =>
                weight > 0 ? Math.Sqrt(multiplier) * Math.Sqrt(task.Cost) / Math.Sqrt(weight) : multiplier
            ),
        ];
        variables = [.. firsts.Zip(scales, (multiplier, scale) => multiplier / scale)];
        tops = new double[caps.Length];
        sharpness = new double[caps.Length];
        Surpluses = [.. Enumerable.Range(0, task.Context.Runner.Threads).Select(_ => new Surplus(tree, shape, tops, sharpness))];
        Pool = new(task.Context, task.ConvexCost, Surpluses);
    }

    /// <summary>One evaluator of the surplus for each thread.</summary>
    public Surplus[] Surpluses { get; }

    public CandidatePool Pool { get; }

    /// <summary>The temperature of the soft max, as a share of what a center saves.</summary>
    public double Softness { get; set; } = 0.05;

    public double Temperature => Softness * unit;

    /// <summary>Returns each slot's multiplier, clamped between 0 and its cap.</summary>
    public double[] Current()
    {
        double[] current = new double[variables.Length];
        for (int slot = 0; slot < current.Length; slot++)
        {
            double multiplier = variables[slot] * scales[slot];
            current[slot] = multiplier > 0 ? Math.Min(multiplier, caps[slot]) : 0;
        }
        return current;
    }

    /// <summary>Returns the weighted sum Σ w · u of some multipliers.</summary>
    public double Total(double[] multipliers) => Kernels.Exact.Dot(multipliers, tree.Weights);

    /// <summary>
    /// Raises the softened bound by some steps of L-BFGS. It leaves the surpluses and the pool's values at the multipliers that
    /// it reached.
    /// </summary>
    public void Tune(int steps, Deadline deadline)
    {
        optimizer.Minimize(Evaluate, variables, steps, deadline);
        Activate();
    }

    /// <summary>Sets the surpluses and the pool's values to the present multipliers.</summary>
    public void Activate()
    {
        Set(variables);
        Pool.Evaluate();
    }

    /// <summary>
    /// Returns the multipliers to start from. Each cluster's rows get the one at which their center saves <see cref="unit"/>.
    /// </summary>
    private double[] FirstMultipliers()
    {
        int[] labels = Array.ConvertAll(tree.Rows, row => task.Centers.Nearest(task.Rows[row], task.Centers.All, 0));
        double[] weights = new double[task.Centers.Count + 1];
        double[] costs = new double[weights.Length];
        double CostOf(int slot) => task.Context.Objective.CostAt(task.Centers.Measure(task.Rows[tree.Rows[slot]], labels[slot]));
        for (int slot = 0; slot < labels.Length; slot++)
        {
            weights[labels[slot]] += tree.Weights[slot];
            costs[labels[slot]] += tree.Weights[slot] * CostOf(slot);
        }

        return [.. labels.Select((label, slot) => Math.Max(CostOf(slot), (unit + costs[label]) / weights[label]))];
    }

    /// <summary>Sets the hinges and the tree to these values of the variables.</summary>
    [MethodImpl(Hot.Path)]
    private void Set(double[] at)
    {
        for (int slot = 0; slot < at.Length; slot++)
        {
            double width = WidthPerSoftness * Softness * firsts[slot];
            tops[slot] = at[slot] * scales[slot] + width / 2;
            sharpness[slot] = 1 / width;
        }

        tree.SetCutoffs(tops);
    }

    /// <summary>Returns the softened bound, negated and as a share of the cost, and writes its gradient.</summary>
    [MethodImpl(Hot.Path)]
    private double Evaluate(double[] at, double[] gradient)
    {
        Set(at);
        double[] values = Pool.Evaluate();
        double highest = values.Max();
        double[] shares = Array.ConvertAll(values, value => Math.Exp((value - highest) / Temperature));
        double sum = shares.Sum();
        Array.ForEach(Surpluses, surplus => Array.Clear(surplus.Coverage));
        Pool.ForEach((candidate, thread) =>
        {
            double share = task.Free * shares[candidate] / sum;
            if (share > LeastShare)
                Surpluses[thread].At(Pool.Points[candidate], share);
        });

        double total = 0;
        for (int slot = 0; slot < at.Length; slot++)
        {
            double depth = double.MaxNative(0, tops[slot] - caps[slot]);
            double capped = double.MinNative(1, depth * sharpness[slot]);
            double covered = capped;
            foreach (Surplus surplus in Surpluses)
                covered += surplus.Coverage[slot];
            total += tree.Weights[slot] * (at[slot] * scales[slot] - capped * (depth - capped / (2 * sharpness[slot])));
            gradient[slot] = tree.Weights[slot] * scales[slot] * (covered - 1) / task.Cost;
        }

        return (task.Free * (highest + Temperature * Math.Log(sum)) - total) / task.Cost;
    }
}
