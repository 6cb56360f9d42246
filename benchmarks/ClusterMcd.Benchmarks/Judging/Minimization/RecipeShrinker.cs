namespace ClusterMcd.Benchmarks.Judging.Minimization;

/// <summary>Makes a failing recipe smaller and plainer for as long as it fails.</summary>
internal static class RecipeShrinker
{
    /// <summary>A recipe that still fails, and of which no single simplification does.</summary>
    public static Recipe Shrink(Recipe recipe, Func<Recipe, bool> fails)
    {
        // Each simplification takes something away for good, so this ends.
        while (Smaller(recipe).Concat(Plainer(recipe)).FirstOrDefault(fails) is { } simpler)
            recipe = simpler;
        return recipe;
    }

    private static IEnumerable<Recipe> Smaller(Recipe recipe)
    {
        for (int i = 1; i < recipe.Summands.Length; i++)
            yield return recipe with { Summands = Without(recipe.Summands, i) };
        for (int i = 0; i < recipe.Variables.Length && recipe.Variables.Length > 1; i++)
            yield return WithoutVariable(recipe, i);
        for (int i = 0; i < recipe.Constraints.Length; i++)
            yield return recipe with { Constraints = Without(recipe.Constraints, i) };
    }

    private static IEnumerable<Recipe> Plainer(Recipe recipe)
    {
        Recipe[] candidates =
        [
            recipe with { Factor = 1 },
            recipe with { Constant = 0 },
            recipe with { Options = new(), FixesInnerProduct = false },
            recipe with { Summands = Changed(recipe.Summands, summand => summand with { IsOpaque = false }) },
            recipe with { Summands = Changed(recipe.Summands, summand => summand with { Weight = 1 }) },
            recipe with { Constraints = Changed(recipe.Constraints, constraint => constraint with { Factor = 1 }) },
            recipe with { Variables = Changed(recipe.Variables, variable => variable with { Unit = 1 }) },
            recipe with { Variables = Changed(recipe.Variables, variable => variable with { Center = 0 }) },
            recipe with { Variables = Changed(recipe.Variables, each => each with { Start = Math.Sign(each.Start) }) },
        ];
        return candidates.Where(candidate => candidate != recipe);
    }

    private static Recipe WithoutVariable(Recipe recipe, int index)
    {
        Form Narrowed(Form form) => form with { Row = Without(form.Row, index) };
        return recipe with
        {
            Variables = Without(recipe.Variables, index),
            Summands = [.. recipe.Summands.Select(summand => summand with { Forms = [.. summand.Forms.Select(Narrowed)] })],
            Constraints = [.. recipe.Constraints.Select(constraint => constraint with { Form = Narrowed(constraint.Form) })],
        };
    }

    /// <summary>The changed items, or the same array if none changed, so that the recipe compares equal.</summary>
    private static T[] Changed<T>(T[] items, Func<T, T> change)
    {
        T[] changed = [.. items.Select(change)];
        return changed.SequenceEqual(items) ? items : changed;
    }

    private static T[] Without<T>(T[] items, int index) => [.. items[..index], .. items[(index + 1)..]];
}
