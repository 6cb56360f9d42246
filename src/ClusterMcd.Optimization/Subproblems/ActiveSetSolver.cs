using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Optimization.Subproblems;

/// <summary>How a subproblem is solved.</summary>
/// <param name="Start">Pieces of an earlier solution with their weights.</param>
/// <param name="Gap">The share of the promised descent by which the step may fall short of it.</param>
/// <param name="Negligible">A promise that is not worth a step.</param>
/// <param name="Deadline">When to return the step as it stands.</param>
/// <param name="IsFeasible">Whether h = 0 is known to meet the constraints, so that any contradiction is rounding error.</param>
internal readonly record struct SolverSettings(
    IReadOnlyList<Weighted>? Start = null,
    double Gap = 0,
    double Negligible = 0,
    Deadline Deadline = default,
    bool IsFeasible = false
);

/// <summary>What the solver found.</summary>
/// <param name="Step">The minimizer h.</param>
/// <param name="Multipliers">The pieces and constraints that hold it.</param>
/// <param name="Bound">A lower bound on the subproblem's value.</param>
/// <param name="IsCutShort">Whether the solver used up its rounds.</param>
internal sealed record Minimum(double[] Step, IReadOnlyList<Weighted> Multipliers, double Bound, bool IsCutShort);

/// <summary>
/// Minimizes a sum of maxima + ⟨tilt, h⟩ + ½⟨h, h⟩ under linear constraints, by a fully corrective active-set method.
/// </summary>
internal sealed class ActiveSetSolver
{
    private const double Rounding = 4e-16;
    private const double Contradiction = 1e-9;

    /// <summary>The dual cannot fall, so after this many rounds without a rise, only rounding error is being chased.</summary>
    private const int MostIdleRounds = 6;

    /// <summary>Constraints get more such rounds, until it is clear that they only take each other's places.</summary>
    private const int MostCyclingRounds = 30;

    private readonly ISumOfMaxima model;
    private readonly InnerProduct product;
    private readonly Corral corral;
    private readonly Piece[] constraints;
    private readonly SolverSettings settings;
    private readonly HashSet<Piece> met = [];
    private readonly double[] values;
    private readonly double[] excesses;
    private double longestStep;

    /// <param name="model">The sum of maxima.</param>
    /// <param name="product">The inner product.</param>
    /// <param name="tilt">A slope that is added to the model.</param>
    /// <param name="constraints">Each means a + ⟨v, h⟩ ≤ 0.</param>
    /// <param name="settings">The start and the accuracy.</param>
    public ActiveSetSolver(ISumOfMaxima model, InnerProduct product, double[] tilt, Piece[] constraints, SolverSettings settings)
    {
        this.model = model;
        this.product = product;
        this.constraints = constraints;
        this.settings = settings;
        values = new double[model.Terms];
        excesses = new double[model.Terms];

        List<Weighted> start = [.. settings.Start?.Where(each => each.Weight > 0) ?? []];
        HashSet<int> covered = [.. start.Select(each => each.Piece.Term)];
        model.Evaluate(new double[model.Dimension], values);
        start.AddRange(
            Enumerable
                .Range(0, model.Terms)
                .Where(term => !covered.Contains(term))
                .Select(term => new Weighted(model.Largest(term), 1))
        );
        corral = new(product, tilt, model.Terms, start, settings.Deadline);
    }

    /// <summary>Returns the minimizer, or null when no h meets the constraints.</summary>
    public Minimum? Solve()
    {
        // Polytopes end in finitely many rounds. The cap is for balls and cuts, where convergence is linear at best.
        int rounds = 1000 + 50 * (model.Dimension + constraints.Length);
        double bestBound = double.NegativeInfinity;
        int idle = 0;
        for (int round = 0; ; round++)
        {
            corral.Settle();
            double[] h = corral.Step;
            longestStep = Math.Max(longestStep, corral.StepLength);
            idle = corral.Bound > bestBound ? 0 : idle + 1;
            bestBound = Math.Max(bestBound, corral.Bound);
            if (round == rounds || idle > MostCyclingRounds || settings.Deadline.Passed)
                return new(h, corral.Members, corral.Bound, IsCutShort: true);

            Admission outcome = AdmitConstraints(h);
            if (outcome == Admission.Infeasible)
                return null;
            if (outcome == Admission.Rounding && (idle > MostIdleRounds || !AdmitPieces(h)))
                return new(h, corral.Members, corral.Bound, IsCutShort: false);
        }
    }

    private Admission AdmitConstraints(double[] h)
    {
        Admission outcome = Admission.Rounding;
        foreach (Piece constraint in constraints)
        {
            double violation = constraint.At(h);
            double size = Math.Abs(constraint.Offset) + constraint.Slope.AbsoluteDot(h);
            if (!(violation > 16 * Rounding * size) || settings.Deadline.Passed)
                continue;

            // The error of h is even in the coordinates of the inner product, so the slope's length is taken there too.
            double reach = product.ToEuclidean(constraint.Slope).Norm * longestStep;
            bool isSlight = violation <= Contradiction * (size + reach);
            if (isSlight && met.Contains(constraint))
                continue;
            Admission admission = corral.Admit(constraint);
            if (admission == Admission.Infeasible && !isSlight && !settings.IsFeasible)
                return admission;
            if (admission != Admission.Improved || violation <= Rounding * reach)
                met.Add(constraint);
            if (admission == Admission.Improved)
                outcome = admission;
            h = corral.Step;
            longestStep = Math.Max(longestStep, corral.StepLength);
        }

        return outcome;
    }

    /// <summary>
    /// One pass over the model evaluates all terms, so each that is violated gets its turn. Returns whether any was admitted.
    /// </summary>
    private bool AdmitPieces(double[] h)
    {
        if (-corral.Bound <= settings.Negligible && settings.Negligible > 0)
            return false;
        model.Evaluate(h, values);
        double gap = 0;
        for (int term = 0; term < values.Length; term++)
        {
            excesses[term] = values[term] - corral.OriginOf(term).At(h);
            gap += Math.Max(0, excesses[term]);
        }

        if (settings.Gap > 0 && gap <= settings.Gap * -corral.Bound)
            return false;
        bool admitted = false;
        for (int term = 0; term < values.Length && !settings.Deadline.Passed; term++)
        {
            Piece origin = corral.OriginOf(term);
            if (!(excesses[term] > Noise(origin, h)))
                continue;
            Piece piece = model.Largest(term);
            if (!(piece.At(h) - origin.At(h) > Noise(piece, h) + Noise(origin, h)))
                continue;
            admitted |= corral.Admit(piece) == Admission.Improved;
            h = corral.Step;
        }

        return admitted;
    }

    private static double Noise(Piece piece, double[] h) => Rounding * (Math.Abs(piece.Offset) + piece.Slope.AbsoluteDot(h));
}
