namespace ClusterMcd.Optimization.Calculus;

/// <summary>Operations on convex sets of pairs (a, v), in some representation.</summary>
internal interface ISetAlgebra<TSet>
{
    TSet Zero { get; }

    /// <summary>The single point (0, eᵢ).</summary>
    TSet Coordinate(int index);

    /// <summary>sum + factor · term. The factor is negative only for a single point, or on the way to <see cref="Convex"/>.</summary>
    TSet Add(TSet sum, double factor, TSet term);

    /// <summary>The convex hull of the sets, each shifted by (offset, 0).</summary>
    TSet Hull(IEnumerable<(double Offset, TSet Set)> pieces);

    /// <summary>The hypodifferential of a convex function of affine maps, from their values and gradients.</summary>
    TSet Convex(Func<ReadOnlySpan<double>, double> function, double[] values, TSet[] gradients);
}

/// <summary>Theorems 1 and 2 of the paper. The hyperdifferential is carried negated, which makes max and min mirror images.</summary>
internal static class CalculusRules
{
    public static (TSet Hypo, TSet NegatedHyper) Apply<TSet>(Evaluation at, double nu, double mu, ISetAlgebra<TSet> sets)
    {
        var parts = new Parts<TSet>[at.Values.Length];
        bool[] needed = Needed(at, nu, mu);
        for (int node = 0; node < parts.Length; node++)
        {
            Function function = at.Tape.Nodes[node];
            int[] arguments = at.Tape.Arguments[node];
            var zero = new Parts<TSet>(sets.Zero, sets.Zero, sets.Zero);
            parts[node] =
                !needed[node] || function.Dimension == 0
                    ? zero
                    : function.Kind switch
                    {
                        NodeKind.Variable => zero with { Gradient = sets.Coordinate(function.Index) },
                        NodeKind.Linear or NodeKind.Smooth => at.Partials(node)
                            .Zip(arguments)
                            .Where(term => at.Tape.Nodes[term.Second].Dimension > 0)
                            .Aggregate(zero, (sum, term) => Add(sets, sum, term.First, parts[term.Second])),
                        NodeKind.Norm => Convex(sets, Dense.Norm, at.ArgumentsOf(node), [.. arguments.Select(i => parts[i])]),
                        NodeKind.Convex when function.Arguments.All(argument => argument.IsSmooth) =>
                            Convex(sets, function.Rule!.Value, at.ArgumentsOf(node), [.. arguments.Select(i => parts[i])]),
                        NodeKind.Convex => throw new InvalidOperationException(
                            "A convex function of nonsmooth arguments can be minimized, but its codifferential needs a "
                                + "Lipschitz constant, which is unknown."
                        ),
                        NodeKind.Max => Max(sets, [.. Kept(at, node, nu, mu).Select(i => (-at.Gap(node, i), parts[i]))]),
                        _ => Add(
                            sets,
                            zero,
                            -1,
                            Max(sets, [.. Kept(at, node, nu, mu).Select(i => (-at.Gap(node, i), Add(sets, zero, -1, parts[i])))])
                        ),
                    };
        }

        Parts<TSet> root = parts[at.Tape.Root];
        return (sets.Add(root.Upper, 1, root.Gradient), root.Lower);
    }

    private static IEnumerable<int> Kept(Evaluation at, int node, double nu, double mu)
    {
        NodeKind kind = at.Tape.Nodes[node].Kind;
        return kind is NodeKind.Max or NodeKind.Min
            ? at
                .Tape.Arguments[node]
                .Where(i => double.IsFinite(at.Gap(node, i)) && at.Gap(node, i) <= (kind == NodeKind.Max ? nu : mu))
            : at.Tape.Arguments[node];
    }

    private static bool[] Needed(Evaluation at, double nu, double mu)
    {
        Require.That(double.IsFinite(at.Value), "The function's value", at.Value, "finite to have a codifferential");
        bool[] needed = new bool[at.Values.Length];
        needed[at.Tape.Root] = true;
        for (int node = at.Tape.Root; node >= 0; node--)
        {
            if (!needed[node])
                continue;
            foreach (int argument in Kept(at, node, nu, mu))
                needed[argument] = true;
        }

        return needed;
    }

    private static Parts<TSet> Add<TSet>(ISetAlgebra<TSet> sets, Parts<TSet> sum, double factor, Parts<TSet> term) =>
        new(
            sets.Add(sum.Gradient, factor, term.Gradient),
            sets.Add(sum.Upper, Math.Abs(factor), factor >= 0 ? term.Upper : term.Lower),
            sets.Add(sum.Lower, Math.Abs(factor), factor >= 0 ? term.Lower : term.Upper)
        );

    /// <summary>For a function whose partial derivatives are within ±1, adding both of an argument's sets keeps it convex.</summary>
    private static Parts<TSet> Convex<TSet>(
        ISetAlgebra<TSet> sets,
        Func<ReadOnlySpan<double>, double> function,
        double[] values,
        Parts<TSet>[] arguments
    )
    {
        TSet both = arguments.Aggregate(sets.Zero, (sum, part) => sets.Add(sets.Add(sum, 1, part.Upper), 1, part.Lower));
        TSet[] changes = Array.ConvertAll(arguments, part => sets.Add(sets.Add(part.Gradient, 1, part.Upper), -1, part.Lower));
        return new(sets.Zero, sets.Add(sets.Convex(function, values, changes), 1, both), both);
    }

    private static Parts<TSet> Max<TSet>(ISetAlgebra<TSet> sets, (double Offset, Parts<TSet> Parts)[] pieces)
    {
        // after[i] sums the lower sets from i on, so that "all but piece i" costs one addition.
        var after = new TSet[pieces.Length + 1];
        after[^1] = sets.Zero;
        for (int i = pieces.Length - 1; i >= 0; i--)
            after[i] = sets.Add(after[i + 1], 1, pieces[i].Parts.Lower);

        TSet before = sets.Zero;
        var shifted = new List<(double, TSet)>();
        for (int i = 0; i < pieces.Length; i++)
        {
            (TSet gradient, TSet upper, TSet lower) = pieces[i].Parts;
            shifted.Add((pieces[i].Offset, sets.Add(sets.Add(upper, 1, gradient), 1, sets.Add(before, 1, after[i + 1]))));
            before = sets.Add(before, 1, lower);
        }

        return new(sets.Zero, sets.Hull(shifted), before);
    }

    /// <summary>The model ⟨Gradient, h⟩ + max over Upper − max over Lower.</summary>
    private readonly record struct Parts<TSet>(TSet Gradient, TSet Upper, TSet Lower);
}
