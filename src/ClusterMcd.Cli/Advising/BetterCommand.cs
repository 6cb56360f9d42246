using System.CommandLine.Parsing;
using ClusterMcd.Analysis.Advising;
using ClusterMcd.Cli.Printing;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Cli.Advising;

/// <summary>Prints advice, and the command line that would follow it.</summary>
internal static class BetterCommand
{
    public const string Auto = "--auto";

    /// <summary>
    /// Prints the advice and the command. A group's address may hold a password, so a command on workers is not repeated.
    /// </summary>
    public static void Tell(AmendedCommand command, IReadOnlyList<Advice> advice, bool onWorkers)
    {
        foreach (Advice each in advice)
            Terminal.Tell($"advice: {FlagSpelling.Spell(each.Text)}");
        string[] flags = [.. advice.Select(each => each.Change).OfType<Change>().SelectMany(FlagSpelling.ArgumentsOf)];
        if (flags.Length == 0)
            return;
        Terminal.Tell(onWorkers ? "For a better command, add:" : "A better command:");
        Terminal.Tell($"  {Shell.Quote(onWorkers ? flags : ["clustermcd", .. Arguments(command, flags)])}");
    }

    /// <summary>Adds the flags to the command's own. They go before a lone --, after which every word is a file.</summary>
    private static string[] Arguments(AmendedCommand command, string[] flags)
    {
        Token[] tokens = [.. command.Parsed.Tokens.Where(token => token is not { Type: TokenType.Option, Value: Auto })];
        int dashes = Array.FindIndex(tokens, token => token.Type == TokenType.DoubleDash);
        int end = dashes >= 0 ? dashes : tokens.Length;
        return
        [
            .. tokens[..end].Select(token => token.Value),
            .. command.Changes.SelectMany(FlagSpelling.ArgumentsOf),
            .. flags,
            .. tokens[end..].Select(token => token.Value),
        ];
    }
}
