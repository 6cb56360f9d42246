namespace ClusterMcd.Optimization.Subproblems;

/// <summary>
/// Solves a subproblem within balls. Each ball says ½‖h‖² + a − ⟨center, h⟩ ≤ 0, so together they are the one constraint
/// g(h) = ½‖h‖² + max (a − ⟨center, h⟩) ≤ 0. It enters the model as the penalty η·g(h), and g falls as the multiplier η grows.
/// So one search along η serves any number of balls.
/// </summary>
internal sealed class BallSearch
{
    /// <summary>The factor by which η moves until the root is bracketed.</summary>
    private const double Stride = 16;

    private const double Nearer = 0.99;
    private const int MostStrides = 50;
    private const int MostNarrowings = 100;

    private readonly ISumOfMaxima model;
    private readonly InnerProduct product;
    private readonly double[] tilt;
    private readonly Piece[] halfSpaces;
    private readonly Piece[] sides;
    private readonly double gap;
    private SolverSettings settings;

    public BallSearch(
        ISumOfMaxima model,
        InnerProduct product,
        double[] tilt,
        Piece[] halfSpaces,
        Ball[] balls,
        SolverSettings settings
    )
    {
        this.model = model;
        this.product = product;
        this.tilt = tilt;
        this.halfSpaces = halfSpaces;
        sides = Array.ConvertAll(balls, AffinePart);

        // The error of h, and so of g, is about the root of the gap that a solve leaves.
        gap = settings.Gap;
        this.settings = settings with { Gap = gap * gap };
    }

    /// <summary>
    /// The minimizer, or null when the half-spaces contradict each other. Where the sets only touch or do not meet, there is no
    /// finite multiplier, and the step is the one that comes nearest to the balls.
    /// </summary>
    public Minimum? Solve()
    {
        if (Try(0) is not { } outside)
            return null;
        if (IsFinal(outside))
            return outside.Minimum;

        Sample? inside = null;
        Sample nearest = outside;
        double eta = StiffnessAcross(outside.Minimum.Step);
        for (int stride = 0; stride < MostStrides && (inside is null || outside.Eta == 0); stride++)
        {
            if (settings.Deadline.Passed || Try(eta) is not { } sample)
                break;
            if (IsFinal(sample))
                return sample.Minimum;
            if (sample.IsInside)
                inside = sample;
            else
                outside = sample;

            // A huge η magnifies rounding error, so a sample must be sound and clearly nearer to replace an earlier one.
            if (sample.Excess < Nearer * nearest.Excess && sample.Minimum.Bound >= nearest.Minimum.Bound)
                nearest = sample;
            eta = sample.IsInside ? eta / Stride : eta * Stride;
        }

        return inside is null ? nearest.Minimum : Narrow(outside, inside);
    }

    /// <summary>
    /// The inner product's stiffness along the normal of the most violated ball, as a first η. A much larger one would drown the
    /// units of the inner product.
    /// </summary>
    private double StiffnessAcross(double[] h)
    {
        double[] normal = [.. h];
        sides.MaxBy(side => side.At(h))!.Slope.AddTo(normal, 1);
        double ratio = Dense.Norm(normal) / product.ToEuclidean(Sparse.Of(normal)).Norm;
        return double.IsNormal(ratio * ratio) ? ratio * ratio : 1;
    }

    /// <summary>The Illinois variant of false position: an end that stays put counts half as much each time.</summary>
    private Minimum Narrow(Sample outside, Sample inside)
    {
        double above = outside.Excess;
        double below = -inside.Excess;
        bool? wasInside = null;
        for (int round = 0; round < MostNarrowings && !settings.Deadline.Passed; round++)
        {
            double width = inside.Eta - outside.Eta;
            if (width * OutsideShare(outside, inside) * outside.Excess <= gap * -BestBound(outside, inside))
                break;

            // False position is slow where g has a kink, so every fourth round bisects.
            double share = round % 4 == 3 ? 0.5 : Math.Clamp(above / (above + below), 1e-3, 1 - 1e-3);
            double eta = outside.Eta + share * width;
            if (!(width > 1e-15 * inside.Eta) || Try(eta) is not { } sample)
                break;
            if (IsFinal(sample))
                return sample.Minimum;
            double fading = sample.IsInside == wasInside ? 0.5 : 1;
            wasInside = sample.IsInside;
            if (sample.IsInside)
            {
                inside = sample;
                below = -sample.Excess;
                above *= fading;
            }
            else
            {
                outside = sample;
                above = sample.Excess;
                below *= fading;
            }
        }

        return Blend(outside, inside);
    }

    /// <summary>
    /// The mean of two steps at which their values of g cancel. It is inside, since g is convex. It falls short of the optimum by
    /// at most the bracket's width times the outer step's share of g, even where g all but jumps and neither step is good.
    /// </summary>
    private static Minimum Blend(Sample outside, Sample inside)
    {
        double share = OutsideShare(outside, inside);
        return (share > 0.5 ? outside : inside).Minimum with
        {
            Step = Dense.Step(Dense.Scale(share, outside.Minimum.Step), 1 - share, inside.Minimum.Step),
            Bound = BestBound(outside, inside),
        };
    }

    private static double BestBound(Sample outside, Sample inside) => Math.Max(outside.Minimum.Bound, inside.Minimum.Bound);

    private static double OutsideShare(Sample outside, Sample inside) => inside.Excess / (inside.Excess - outside.Excess);

    /// <summary>Whether no step is worth taking, or this one will do. A step inside falls short by at most −η·g.</summary>
    private bool IsFinal(Sample sample)
    {
        double promise = -sample.Minimum.Bound;
        if (settings.Negligible > 0 && promise <= settings.Negligible)
            return true;
        return sample.IsOnBoundary || (sample.IsInside && -sample.Eta * sample.Excess <= gap * Math.Max(0, promise));
    }

    private Sample? Try(double eta)
    {
        ISumOfMaxima penalized = eta == 0 ? model : new Penalized(model, sides, eta);
        InnerProduct stiffer = eta == 0 ? product : product.Changed(1, eta);
        if (new ActiveSetSolver(penalized, stiffer, tilt, halfSpaces, settings).Solve() is not { } found)
            return null;

        // The next η starts from these pieces. Those of the penalty change with η, and mean nothing to the caller.
        found = found with { Multipliers = [.. found.Multipliers.Where(each => each.Piece.Term != model.Terms)] };
        settings = settings with { Start = found.Multipliers, IsFeasible = true };

        double[] h = found.Step;
        double square = Dense.Dot(h, h) / 2;
        Piece side = sides.MaxBy(each => each.At(h))!;
        double noise = 4 * Dense.Roundoff * (square + Math.Abs(side.Offset) + side.Slope.AbsoluteDot(h));
        return new(eta, found, square + side.At(h), noise);
    }

    private static Piece AffinePart(Ball ball)
    {
        double distance = Dense.Norm(ball.Center);
        double offset = (distance - ball.Radius) * (distance + ball.Radius) / 2;
        return new(Piece.Constraint, offset, Sparse.Of(Dense.Scale(-1, ball.Center)));
    }

    /// <summary>The solution for one η, with g there and its rounding error.</summary>
    private sealed record Sample(double Eta, Minimum Minimum, double Excess, double Noise)
    {
        public bool IsInside => Excess <= Noise;

        public bool IsOnBoundary => Math.Abs(Excess) <= Noise;
    }

    /// <summary>A model with one more term: η times the max of the balls' affine parts.</summary>
    private sealed class Penalized(ISumOfMaxima model, Piece[] sides, double eta) : ISumOfMaxima
    {
        private readonly Piece[] pieces = Array.ConvertAll(sides, side =>
            new Piece(model.Terms, eta * side.Offset, new(side.Slope.Indices, Dense.Scale(eta, side.Slope.Values)))
        );

        private Piece? largest;

        public int Dimension => model.Dimension;

        public int Terms => model.Terms + 1;

        public void Evaluate(ReadOnlySpan<double> h, Span<double> values)
        {
            model.Evaluate(h, values[..^1]);
            largest = pieces[0];
            foreach (Piece piece in pieces)
                largest = piece.At(h) > largest.At(h) ? piece : largest;
            values[^1] = largest.At(h);
        }

        public Piece Largest(int term) => term == model.Terms ? largest! : model.Largest(term);
    }
}
