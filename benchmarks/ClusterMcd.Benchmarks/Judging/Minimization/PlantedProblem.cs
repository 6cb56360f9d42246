using ClusterMcd.Optimization;

namespace ClusterMcd.Benchmarks.Judging.Minimization;

/// <summary>A recipe in the optimizer's variables x, with the linear part or constraint that plants the optimum.</summary>
internal sealed class PlantedProblem
{
    private readonly Recipe recipe;

    public PlantedProblem(Recipe recipe)
    {
        this.recipe = recipe;
        Units = [.. recipe.Variables.Select(variable => variable.Unit)];
        Optimum = [.. recipe.Variables.Select(variable => variable.Unit * variable.Center)];
        Start = [.. recipe.Variables.Select(variable => variable.Unit * (variable.Center + variable.Start))];
        Lower = [.. Units.Select(_ => double.NegativeInfinity)];
        Upper = [.. Units.Select(_ => double.PositiveInfinity)];
        foreach (Summand summand in recipe.Summands)
            Summands.Add(summand with { Weight = recipe.Factor * summand.Weight, Forms = [.. summand.Forms.Select(InUnits)] });
        foreach (Constraint constraint in recipe.Constraints)
            Add(constraint);

        var balance = new Form(Vectors.Scale(-1, UnbalancedSlope()), 0);
        if (recipe.Balance is { } kind)
            Add(new(kind, balance));
        else if (Vectors.Length(balance.Row) > 0)
            Summands.Add(new(SummandKind.Maximum, recipe.Factor, [InUnits(balance)]));
    }

    /// <summary>For each variable, a change that matters to f about as much as that of any other.</summary>
    public double[] Units { get; }

    /// <summary>A minimizer of the convex summands over the set.</summary>
    public double[] Optimum { get; }

    public double[] Start { get; }

    public List<Summand> Summands { get; } = [];

    public double Constant => recipe.Constant;

    public double[] Lower { get; }

    public double[] Upper { get; }

    public List<Form> Inequalities { get; } = [];

    public List<Form> Equalities { get; } = [];

    public List<(double[] Center, double Radius)> Balls { get; } = [];

    public DescentOptions Options => recipe.Options;

    public bool FixesInnerProduct => recipe.FixesInnerProduct;

    /// <summary>About how much f changes over one unit.</summary>
    public double Scale => recipe.Factor * recipe.Summands.Sum(summand => summand.Weight);

    /// <summary>f without its constant.</summary>
    public double At(double[] x) => Summands.Sum(summand => summand.At(x));

    public override string ToString()
    {
        IEnumerable<FormattableString> lines =
        [
            $"minimize {Constant}",
            .. Summands.Select(FormattableString (summand) => $"  + {summand}"),
            .. Equalities.Select(FormattableString (form) => $"{form} = 0"),
            .. Inequalities.Select(FormattableString (form) => $"{form} ≤ 0"),
            .. Balls.Select(FormattableString (ball) => $"‖x − {Vectors.Print(ball.Center)}‖ ≤ {ball.Radius}"),
            $"{Vectors.Print(Lower)} ≤ x ≤ {Vectors.Print(Upper)}",
            $"from {Vectors.Print(Start)}, with the optimum planted at {Vectors.Print(Optimum)} in units {Vectors.Print(Units)}",
            $"{Options.Method}, {Options.StepRule}, adaptive {Options.Adaptive}, fixed inner product {FixesInnerProduct}",
            $"ν {Options.Nu}, μ {Options.Mu}, α* {Options.MaxStep}, box radius {Options.BoxRadius}",
        ];
        return string.Join('\n', lines.Select(FormattableString.Invariant));
    }

    /// <summary>The gradient of the Lagrangian at the planted optimum, in natural coordinates.</summary>
    private double[] UnbalancedSlope()
    {
        double[] slope = new double[Units.Length];
        foreach (Summand summand in recipe.Summands)
        {
            foreach (Form form in summand.Forms)
                slope = Vectors.Step(slope, summand.Weight * form.Multiplier, form.Row);
        }

        foreach ((ConstraintKind kind, Form form, _) in recipe.Constraints)
            slope = Vectors.Step(slope, form.Multiplier, kind == ConstraintKind.Ball ? BallNormal(form.Row) : form.Row);

        // What rounding leaves of slopes that cancel is no direction for a constraint.
        return [.. slope.Select(entry => Math.Abs(entry) < 1e-13 ? 0 : entry)];
    }

    /// <summary>A ball is round in x, so in natural coordinates its normal carries each unit twice.</summary>
    private double[] BallNormal(double[] row)
    {
        double[] normal = Vectors.Times(Units, Vectors.Times(Units, row));
        double length = Vectors.Length(normal);
        return length > 0 ? Vectors.Scale(1 / length, normal) : normal;
    }

    private void Add(Constraint constraint)
    {
        (ConstraintKind kind, Form form, double factor) = constraint;
        int first = Array.FindIndex(form.Row, entry => entry != 0);
        if (first < 0)
            return;
        if (kind == ConstraintKind.Ball)
        {
            double[] center = Vectors.Step(Optimum, -1, Vectors.Times(Units, form.Row));
            Balls.Add((center, (1 - form.Offset) * Vectors.Length(Vectors.Step(Optimum, -1, center))));
        }
        else if (kind == ConstraintKind.Bound)
        {
            double[] side = form.Row[first] > 0 ? Upper : Lower;
            side[first] = Optimum[first] - Units[first] * form.Offset / form.Row[first];
        }
        else
        {
            List<Form> rows = kind == ConstraintKind.Equality ? Equalities : Inequalities;
            rows.Add(InUnits(new(Vectors.Scale(factor, form.Row), factor * form.Offset)));
        }
    }

    private Form InUnits(Form form)
    {
        double[] row = [.. form.Row.Zip(Units, (entry, unit) => entry / unit)];
        var shifted = new Form(row, form.Offset - Vectors.Dot(row, Optimum));

        // An offset that is only the rounding error of terms that cancel would make parallel rows contradict each other.
        return Math.Abs(shifted.Offset) <= 1e-15 * shifted.Size(Optimum) ? shifted with { Offset = 0 } : shifted;
    }
}
