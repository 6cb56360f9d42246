using ClusterMcd.Optimization;

namespace ClusterMcd.Benchmarks.Judging.Minimization;

/// <summary>Draws a seed into a recipe.</summary>
internal sealed class RecipeGenerator
{
    /// <summary>The paper's plain schemes may be very slow, so they get few steps and need not finish.</summary>
    private const int PlainIterations = 40;

    private readonly Random random;
    private readonly int dimension;

    /// <summary>Small whole numbers make ties, parallel rows and degenerate corners common.</summary>
    private readonly bool isWhole;

    private RecipeGenerator(int seed)
    {
        random = new(seed);
        dimension = Chance(0.1) ? random.Next(7, 13) : random.Next(1, 7);
        isWhole = Chance(0.5);
    }

    public static Recipe Draw(int seed) => new RecipeGenerator(seed).DrawRecipe();

    private Recipe DrawRecipe()
    {
        bool isConstrained = Chance(0.7);
        ConstraintKind? balance = isConstrained && Chance(0.4) ? Pick(ConstraintKind.Inequality, ConstraintKind.Equality) : null;
        DescentOptions options = DrawOptions(isConstrained);
        return new(DrawVariables(), DrawSummands(balance is null), isConstrained ? DrawConstraints() : [], balance, options)
        {
            Factor = Chance(0.3) ? PowerOfTen(-6, 6) : 1,
            Constant = Chance(0.2) ? PowerOfTen(0, 6) : 0,
            FixesInnerProduct = !options.Adaptive && options.Method == DescentMethod.QrMcd && Chance(0.5),
        };
    }

    private DescentOptions DrawOptions(bool isConstrained)
    {
        DescentOptions options = new();
        if (Chance(0.2))
        {
            DescentMethod method = Pick(DescentMethod.QrMcd, DescentMethod.Primal, DescentMethod.Mcd);
            options = new()
            {
                Method = isConstrained && method == DescentMethod.Mcd ? DescentMethod.QrMcd : method,
                Adaptive = false,
                MaxIterations = PlainIterations,
                MaxStep = Pick(double.PositiveInfinity, double.PositiveInfinity, 1, 10),
                Nu = Pick(double.PositiveInfinity, double.PositiveInfinity, 1),
                BoxRadius = Pick(1, 0.1, 100),
            };
        }

        return options with
        {
            StepRule = Chance(0.15) ? StepRule.Armijo : StepRule.Minimize,
            Mu = Chance(0.15) ? Pick(0.01, 1) : double.PositiveInfinity,
        };
    }

    private Variable[] DrawVariables()
    {
        int decades = Pick(0, 0, 3, 6, 8);
        int lowest = -random.Next(decades + 1);
        bool onlyExtremes = Chance(0.5);
        double offset = Pick(0, 1, 1, 1e3, 1e6);
        double distance = Pick(1, 1, 10, 1e3);
        bool startsAtOrigin = Chance(0.3);
        return Many(dimension, () =>
        {
            double unit = Math.Pow(10, lowest + (onlyExtremes ? Pick(0, decades) : random.Next(decades + 1)));
            double center = offset == 0 ? 0 : offset + Number();
            return new Variable(unit, center, startsAtOrigin ? -center : distance * Number());
        });
    }

    private Summand[] DrawSummands(bool isTilted)
    {
        bool mayBeOpaque = Chance(0.15);
        List<Summand> summands = [DrawAnchor(isTilted)];
        for (int left = random.Next(5); left > 0; left--)
        {
            Summand summand = DrawConvex() with { IsOpaque = mayBeOpaque && Chance(0.6) };
            summands.Add(summand);
            if (Chance(0.15))
                summands.Add(summand);
        }

        // Only squares outgrow a minimum of affine pieces.
        bool mayFall = summands[0].Kind == SummandKind.Squares;
        for (int left = Chance(0.25) ? random.Next(1, 3) : 0; left > 0; left--)
        {
            SummandKind kind = Pick(SummandKind.LeastSquare, SummandKind.LeastAbsolute);
            kind = mayFall && Chance(0.5) ? SummandKind.Minimum : kind;

            // Pieces that all vanish at the planted optimum make it the optimum of every branch.
            bool vanishes = Chance(0.5);
            summands.Add(new(kind, Weight(), Many(random.Next(2, 4), () => new Form(Row(), vanishes ? 0 : Number()))));
        }

        return [.. summands];
    }

    /// <summary>A summand with an argument for each variable. Under a tilt, only a kink or a square keeps it growing.</summary>
    private Summand DrawAnchor(bool isTilted)
    {
        SummandKind kind = Pick(SummandKind.Absolutes, SummandKind.Absolutes, SummandKind.Squares, SummandKind.Norm);
        bool atKink = (isTilted && kind != SummandKind.Squares) || Chance(0.2);
        double[][] rows = [.. Enumerable.Range(0, dimension).Select(i => Vectors.Scale(Weight(), Vectors.Axis(dimension, i)))];
        return Planted(kind, rows, Many(dimension, () => atKink ? 0 : Number()), mostMultiplier: 0.75);
    }

    private Summand DrawConvex()
    {
        var kind = (SummandKind)random.Next((int)SummandKind.Minimum);
        double[][] rows = Many(random.Next(1, dimension + 3), Row);
        double activeShare = Pick(0.3, 0.7, 1);
        double[] offsets = Many(rows.Length, () => Chance(activeShare) ? 0 : Number());
        if (kind == SummandKind.Maximum)
        {
            // A constant piece keeps the maximum bounded below.
            rows = [.. rows, new double[dimension]];
            offsets = [.. offsets.Select(offset => -Math.Abs(offset)), -random.Next(3)];
        }

        if (kind == SummandKind.LargestSquare)
            offsets = [.. offsets.Select(offset => offset == 0 ? Pick(-2.0, 2) : offset / 2)];
        return Planted(kind, rows, offsets, mostMultiplier: 1);
    }

    /// <summary>The summand with a subgradient at d = 0. One at the edge of the subdifferential is degenerate.</summary>
    private Summand Planted(SummandKind kind, double[][] rows, double[] offsets, double mostMultiplier)
    {
        var summand = new Summand(kind, Weight(), []);
        double[] multipliers = summand.Subgradient(offsets);
        double[] free = Many(rows.Length, () => mostMultiplier * random.Next(-2, 3) / 2);
        if (kind == SummandKind.Absolutes)
            multipliers = [.. multipliers.Select((sign, i) => sign == 0 ? free[i] : sign)];
        if (kind == SummandKind.Norm && summand.Outer(offsets) == 0)
            multipliers = Vectors.Scale(mostMultiplier / Math.Max(mostMultiplier, Vectors.Length(free)), free);
        if (kind is SummandKind.Maximum or SummandKind.LargestSquare)
        {
            // Each further active piece may take half of the weight.
            for (int i = 0; i < offsets.Length; i++)
            {
                if (summand.Outer([offsets[i]]) != summand.Outer(offsets) || Chance(0.3))
                    continue;
                multipliers = Vectors.Scale(0.5, multipliers);
                multipliers[i] += summand.Subgradient([offsets[i]])[0] / 2;
            }
        }

        return summand with { Forms = [.. rows.Select((row, i) => new Form(row, offsets[i], multipliers[i]))] };
    }

    private Constraint[] DrawConstraints()
    {
        List<Constraint> constraints = [];
        for (int left = Chance(0.4) ? random.Next(1, dimension + 1) : 0; left > 0; left--)
            constraints.Add(new(ConstraintKind.Equality, new(Row(), 0, Number())));
        for (int left = Chance(0.5) ? random.Next(1, dimension + 3) : 0; left > 0; left--)
            constraints.Add(new(ConstraintKind.Inequality, Side(Row())));
        if (constraints.Count > 0 && Chance(0.3))
            constraints.Add(Redundant(Pick([.. constraints]), Pick([.. constraints])));
        bool scalesRows = Chance(0.3);
        constraints = [.. constraints.Select(each => each with { Factor = scalesRows ? PowerOfTen(-6, 6) : 1 })];

        for (int side = Chance(0.4) ? 2 * dimension - 1 : -1; side >= 0; side--)
        {
            double[] row = Vectors.Scale(side % 2 == 0 ? 1 : -1, Vectors.Axis(dimension, side / 2));
            if (Chance(0.6))
                constraints.Add(new(ConstraintKind.Bound, Side(row)));
        }

        for (int left = Chance(0.25) ? Pick(1, 1, 2, 4) : 0; left > 0; left--)
            constraints.Add(new(ConstraintKind.Ball, Side(Row())));
        return [.. constraints];
    }

    /// <summary>An inequality that has room, or is active with a multiplier, or is active without one.</summary>
    private Form Side(double[] row) =>
        Chance(0.5) ? new(row, -Weight())
        : Chance(0.7) ? new(row, 0, Weight())
        : new(row, 0);

    /// <summary>The sum of two constraints, which they imply.</summary>
    private static Constraint Redundant(Constraint first, Constraint second)
    {
        var sum = new Form(Vectors.Step(first.Form.Row, 1, second.Form.Row), first.Form.Offset + second.Form.Offset);
        return new(first.Kind == second.Kind ? first.Kind : ConstraintKind.Inequality, sum);
    }

    private double[] Row()
    {
        double[] row = Many(dimension, () => Chance(0.3) ? 0 : Number());
        if (Vectors.Length(row) == 0)
            row[random.Next(dimension)] = 1;
        return row;
    }

    private double Number() => isWhole ? random.Next(-3, 4) : 6 * random.NextDouble() - 3;

    private double Weight() => isWhole ? random.Next(1, 4) : 0.25 + 2.75 * random.NextDouble();

    private double PowerOfTen(int lowest, int highest) => Math.Pow(10, random.Next(lowest, highest + 1));

    private bool Chance(double probability) => random.NextDouble() < probability;

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private static T[] Many<T>(int count, Func<T> draw) => [.. Enumerable.Range(0, count).Select(_ => draw())];
}
