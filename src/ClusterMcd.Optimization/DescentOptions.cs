namespace ClusterMcd.Optimization;

/// <summary>How a direction is found from a vertex of the hyperdifferential.</summary>
public enum DescentMethod
{
    /// <summary>QR-MCD: the Pshenichnyi–Pironneau–Polak subproblem.</summary>
    QrMcd,

    /// <summary>MCD: the point of least norm. It takes no constraints.</summary>
    Mcd,

    /// <summary>The primal regularization: the piecewise linear model, minimized over a box.</summary>
    Primal,
}

/// <summary>How a step size is found along a direction.</summary>
public enum StepRule
{
    /// <summary>Minimization over [0, α*]. It always tries 1, and looks beyond a first rise where b is positive.</summary>
    Minimize,

    /// <summary>Halving from 1 until f(x + αh) − f(x) ≤ 0.1 αφ, where b = 0; minimization elsewhere.</summary>
    Armijo,
}

/// <summary>Settings for <see cref="Minimizer"/>.</summary>
public sealed record DescentOptions
{
    /// <summary>The method. The default is QR-MCD.</summary>
    public DescentMethod Method { get; init; }

    /// <summary>The step rule. The default is minimization.</summary>
    public StepRule StepRule { get; init; }

    /// <summary>ν: a piece of a max counts when it is at most this far below the max. The default is ∞.</summary>
    public double Nu { get; init; } = double.PositiveInfinity;

    /// <summary>μ: a piece of a min counts when it is at most this far above the min. The default is ∞.</summary>
    public double Mu { get; init; } = double.PositiveInfinity;

    /// <summary>νₙ for n = 0, 1, …, in place of <see cref="Nu"/>.</summary>
    public Func<int, double>? NuSequence { get; init; }

    /// <summary>μₙ for n = 0, 1, …, in place of <see cref="Mu"/>.</summary>
    public Func<int, double>? MuSequence { get; init; }

    /// <summary>α*, the bound on the step size. The default is ∞.</summary>
    public double MaxStep { get; init; } = double.PositiveInfinity;

    /// <summary>The most hyperdifferential vertices to try in one iteration, smallest b first.</summary>
    public int MaxVertices { get; init; } = 64;

    /// <summary>The most steps to take.</summary>
    public int MaxIterations { get; init; } = 10_000;

    /// <summary>
    /// The longest time to run; unlimited by default. One evaluation or model of f is never cut short, nor is the projection of a
    /// start that lies outside the constraints.
    /// </summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>
    /// A step counts only if it gains more than Tolerance · min(size of f, descent so far). The size of f is that of its
    /// summands without any constant, so neither a factor nor an offset changes where a descent ends.
    /// </summary>
    public double Tolerance { get; init; } = 1e-14;

    /// <summary>The set to minimize over. A start outside it is projected.</summary>
    public ConvexSet? Constraints { get; init; }

    /// <summary>For QR-MCD, the symmetric positive definite M of ⟨h, h⟩ = hᵀMh. It stays fixed, as in the paper.</summary>
    public double[,]? InnerProduct { get; init; }

    /// <summary>
    /// Whether QR-MCD without an <see cref="InnerProduct"/> learns one from its steps, and opens vertices with b &gt; 0 only when the
    /// active ones are slow. That is the default. False gives the paper's scheme in the Euclidean inner product.
    /// </summary>
    public bool Adaptive { get; init; } = true;

    /// <summary>For the primal regularization, the bound on each coordinate of a direction.</summary>
    public double BoxRadius { get; init; } = 1;

    /// <summary>Called after every step, on the calling thread.</summary>
    public Action<DescentStep>? Progress { get; init; }

    internal bool Adapts => Adaptive && Method == DescentMethod.QrMcd && InnerProduct is null;

    internal double NuAt(int iteration) => Truncation(nameof(Nu), NuSequence?.Invoke(iteration) ?? Nu);

    internal double MuAt(int iteration) => Truncation(nameof(Mu), MuSequence?.Invoke(iteration) ?? Mu);

    internal void Validate(int dimension)
    {
        Require.That(Enum.IsDefined(Method), nameof(Method), (int)Method, "a named method");
        Require.That(Enum.IsDefined(StepRule), nameof(StepRule), (int)StepRule, "a named rule");
        Require.That(MaxStep > 0, nameof(MaxStep), MaxStep, "positive");
        Require.That(MaxVertices > 0, nameof(MaxVertices), MaxVertices, "positive");
        Require.That(MaxIterations >= 0, nameof(MaxIterations), MaxIterations, "at least 0");
        Require.That(!(TimeLimit < TimeSpan.Zero), nameof(TimeLimit), TimeLimit?.TotalSeconds ?? 0, "at least 0 seconds");
        Require.That(Tolerance >= 0, nameof(Tolerance), Tolerance, "at least 0");
        Require.That(BoxRadius > 0 && double.IsFinite(BoxRadius), nameof(BoxRadius), BoxRadius, "positive and finite");
        if (Constraints is not null)
            Require.Length(dimension, Constraints.Dimension, "Under these constraints, the start");
        if (Constraints is not null && Method == DescentMethod.Mcd)
            throw new ArgumentException("MCD takes no constraints. Use QrMcd or Primal.");
        if (InnerProduct is not null && Method != DescentMethod.QrMcd)
            throw new ArgumentException($"InnerProduct applies to QrMcd only, but Method is {Method}.");
    }

    private static double Truncation(string name, double value)
    {
        Require.That(value >= 0, name, value, "at least 0");
        return value;
    }
}
