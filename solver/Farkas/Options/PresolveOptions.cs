namespace Farkas.Options;

internal sealed record PresolveOptions;
